// Documents: their way through TOML text and back, and the keys that reach into them.
#include <doctest/doctest.h>

#include <bit>
#include <cmath>

#include "engine/core/error.hpp"
#include "engine/input/key_path.hpp"
#include "engine/input/toml.hpp"
#include "tests/support/dice.hpp"

namespace simrun::test {
namespace {

Node parsed(const std::string& toml) { return parse_toml(toml, Origin::named("x.toml")); }

std::string random_text(Dice& dice) {
  const char* pieces[] = {"a",  "7", " ", ".", "\"", "'", "\\", "\n",   "\r",
                          "\t", "#", "=", "[", "}",  "é", "🚗",  "\x01", "\x7f"};
  std::string joined;
  for (int count = dice.whole(0, 4); count > 0; --count) joined += pieces[dice.whole(0, 17)];
  return joined;
}

Node random_node(Dice& dice, int depth) {
  const int kind = depth == 0 ? 0 : dice.whole(depth < 4 ? 0 : 3, 7);
  const double odd[] = {-0.0, 1, 1e15, 1e16, 1e22, 5e-324, HUGE_VAL, -HUGE_VAL, std::nan("")};
  if (kind == 3) return Node::of_bool(dice.one_in(2));
  if (kind == 4) return Node::of_integer(static_cast<std::int64_t>(dice.bits()));
  if (kind == 5) return Node::of_float(std::bit_cast<double>(dice.bits()));
  if (kind == 6) return Node::of_float(odd[dice.whole(0, 8)]);
  if (kind == 7) return Node::of_text(random_text(dice));
  Node node = kind < 2 ? Node::table() : Node::array();
  for (int count = dice.whole(0, 4); count > 0; --count) {
    Node item = random_node(dice, depth + 1);
    if (kind < 2) {
      node.set(random_text(dice), std::move(item));
    } else {
      node.items.push_back(std::move(item));
    }
  }
  return node;
}

bool equal(const Node& a, const Node& b) {
  if (a.kind != b.kind || a.integer != b.integer || !same(a.number, b.number) || a.text != b.text ||
      a.items.size() != b.items.size()) {
    return false;
  }
  for (std::size_t i = 0; i < a.items.size(); ++i) {
    const Node* other = a.kind == Node::Kind::Table ? b.find(a.items[i].key) : &b.items[i];
    if (other == nullptr || !equal(a.items[i], *other)) return false;
  }
  return true;
}

TEST_CASE("toml: what is written parses back, bit for bit") {
  for (int seed = 0; seed < 500; ++seed) {
    Dice dice(seed);
    const Node document = random_node(dice, 0);
    const std::string toml = write_toml(document);
    CAPTURE(toml);
    CHECK(equal(parsed(toml), document));
  }
}

TEST_CASE("key path: it reaches into tables, lists and points") {
  const auto check = [](const char* before, const char* path, const char* after) {
    CAPTURE(path);
    Node root = parsed(before);
    assign(root, path, Node::of_integer(9));
    CHECK(equal(root, parsed(after)));
    CHECK(nearest_node(root, path).integer == 9);
  };
  check("a.x = 1", "a.b.c", "a = {x = 1, b = {c = 9}}");
  check("e = [{s = [1, 2]}, {s = [3]}]", "e[0].s[1]", "e = [{s = [1, 9]}, {s = [3]}]");
  check("p = [1, 2]", "p.y", "p = [1, 9]");
  check("p = {x = 1, y = 2}", "p[0]", "p = {x = 9, y = 2}");
  check("duration_us = 5", "duration_s", "duration_s = 9");
}

TEST_CASE("key path: a malformed or absent one is refused") {
  for (const char* path : {"", ".", "a.", ".a", "a..b", "e[", "e[]", "e[-1]", "e[0", "e[0]x", "[0]",
                           "e[1]", "e[99999999999999999999]", "n.b", "n[0]"}) {
    CAPTURE(path);
    Node root = parsed("n = 1\ne = [{}]");
    CHECK_THROWS_AS(assign(root, path, Node::of_integer(9)), InputError);
  }
}

}  // namespace
}  // namespace simrun::test
