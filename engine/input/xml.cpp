#include "engine/input/xml.hpp"

#include <fmt/core.h>
#include <pugixml.hpp>

#include <algorithm>
#include <iterator>

#include "engine/core/error.hpp"
#include "engine/core/names.hpp"

namespace simrun {

struct ParsedXml {
  std::string name;
  std::string text;
  pugi::xml_document document;

  [[nodiscard]] std::string place(std::ptrdiff_t offset) const {
    const auto before = std::string_view(text).substr(0, std::max<std::ptrdiff_t>(offset, 0));
    return fmt::format("{}:{}", name, std::ranges::count(before, '\n') + 1);
  }
};

namespace {

constexpr std::string_view xml_white_space = " \t\r\n";

/// The encoding in `<?xml version="1.0" encoding="ISO-8859-1"?>`, if the bytes start like that.
std::string_view declared_xml_encoding(std::string_view bytes) {
  bytes.remove_prefix(std::min(bytes.find_first_not_of(xml_white_space), bytes.size()));
  if (!bytes.starts_with("<?xml")) return {};
  const std::string_view declaration = bytes.substr(0, bytes.find('>'));
  const std::size_t open = declaration.find_first_of("\"'", declaration.find("encoding"));
  if (open == std::string_view::npos) return {};
  return declaration.substr(open + 1, declaration.find(declaration[open], open + 1) - open - 1);
}

std::string_view prefix_of(std::string_view name) {
  const std::size_t colon = name.find(':');
  return colon == std::string_view::npos ? "" : name.substr(0, colon);
}

std::string_view without_prefix(std::string_view name) { return name.substr(name.find(':') + 1); }

std::optional<std::string_view> declared_namespace(pugi::xml_node node, std::string_view prefix) {
  for (const pugi::xml_attribute attribute : node.attributes()) {
    const std::string_view name = attribute.name();
    if (prefix.empty() ? name == "xmlns" : name.starts_with("xmlns:") && name.substr(6) == prefix) {
      return attribute.value();
    }
  }
  return std::nullopt;
}

/// Within these limits, readers may recurse, and a namespace is found in bounded time.
void refuse_beyond_limits(const ParsedXml& file, pugi::xml_node parent, int depth) {
  for (const pugi::xml_node node : parent.children()) {
    if (node.type() != pugi::node_element) continue;
    if (depth == max_xml_depth) {
      throw InputError(fmt::format("{}: elements nest deeper than the limit of {}",
                                   file.place(node.offset_debug()), max_xml_depth));
    }
    if (std::distance(node.attributes_begin(), node.attributes_end()) > max_xml_attributes) {
      throw InputError(fmt::format("{}: an element has more than the limit of {} attributes",
                                   file.place(node.offset_debug()), max_xml_attributes));
    }
    refuse_beyond_limits(file, node, depth + 1);
  }
}

}  // namespace

XmlDocument::XmlDocument(std::string_view bytes, std::string_view file_name, Warnings& warnings)
    : file_(std::make_shared<ParsedXml>()) {
  ParsedXml& file = *file_;
  file.name = file_name;
  file.text = decode_text(bytes, file_name, warnings, declared_xml_encoding(bytes));
  if (std::ranges::count(file.text, '<') > max_xml_tags) {
    throw InputError(fmt::format("{}: more than the limit of {} tags", file_name, max_xml_tags));
  }
  // Embedding an element's text in its node nearly halves the memory.
  constexpr unsigned options = pugi::parse_default | pugi::parse_wnorm_attribute |
                               pugi::parse_embed_pcdata | pugi::parse_ws_pcdata_single;
  const pugi::xml_parse_result parsed =
      file.document.load_buffer(file.text.data(), file.text.size(), options, pugi::encoding_utf8);
  if (!parsed) {
    throw InputError(fmt::format("{}: not valid XML: {}", file.place(parsed.offset),
                                 lower_case(parsed.description())));
  }
  refuse_beyond_limits(file, file.document, 0);
}

XmlElement XmlDocument::root() const {
  return {file_.get(), file_->document.document_element().internal_object(), nullptr};
}

XmlElement::XmlElement(const ParsedXml* file, pugi::xml_node_struct* node, const XmlElement* parent)
    : file_(file), node_(node) {
  const std::string_view prefix = prefix_of(pugi::xml_node(node).name());
  namespace_uri_ = prefix;
  for (pugi::xml_node scope(node); !scope.empty(); scope = scope.parent()) {
    const bool is_parent = parent != nullptr && scope.internal_object() == parent->node_;
    const auto uri = is_parent && prefix_of(scope.name()) == prefix
                         ? parent->namespace_uri_
                         : declared_namespace(scope, prefix);
    if (uri) {
      namespace_uri_ = *uri;
      return;
    }
  }
}

std::string_view XmlElement::name() const { return without_prefix(pugi::xml_node(node_).name()); }

bool XmlElement::is_named(std::string_view wanted) const {
  return equal_ignoring_case(name(), wanted);
}

std::string_view XmlElement::attribute(std::string_view wanted) const {
  std::string_view prefixed;
  for (const pugi::xml_attribute each : pugi::xml_node(node_).attributes()) {
    const std::string_view whole = each.name();
    if (equal_ignoring_case(whole, wanted)) return each.value();
    if (equal_ignoring_case(without_prefix(whole), wanted) && prefix_of(whole) != "xmlns") {
      prefixed = each.value();
    }
  }
  return prefixed;
}

std::string XmlElement::untrimmed_text() const {
  const pugi::xml_node node(node_);
  std::string joined = node.value();
  for (const pugi::xml_node part : node.children()) {
    if (part.type() != pugi::node_element) joined += part.value();
  }
  return joined;
}

std::string XmlElement::text() const {
  std::string joined = untrimmed_text();
  joined.erase(joined.find_last_not_of(xml_white_space) + 1);
  joined.erase(0, joined.find_first_not_of(xml_white_space));
  return joined;
}

std::vector<XmlElement> XmlElement::children() const {
  std::vector<XmlElement> found;
  for (const pugi::xml_node node : pugi::xml_node(node_).children()) {
    if (node.type() == pugi::node_element) found.push_back({file_, node.internal_object(), this});
  }
  return found;
}

bool XmlElement::is_own_child(const XmlElement& element, std::string_view wanted) const {
  return element.is_named(wanted) &&
         (element.namespace_uri_.empty() || element.namespace_uri_ == namespace_uri_);
}

std::vector<XmlElement> XmlElement::children(std::string_view wanted) const {
  std::vector<XmlElement> found = children();
  std::erase_if(found, [&](const XmlElement& each) { return !is_own_child(each, wanted); });
  return found;
}

std::optional<XmlElement> XmlElement::child(std::string_view wanted) const {
  for (const pugi::xml_node node : pugi::xml_node(node_).children()) {
    const XmlElement element(file_, node.internal_object(), this);
    if (node.type() == pugi::node_element && is_own_child(element, wanted)) return element;
  }
  return std::nullopt;
}

std::string XmlElement::place() const { return file_->place(pugi::xml_node(node_).offset_debug()); }

void XmlElement::refuse(std::string_view problem) const {
  throw InputError(fmt::format("{}: {}", place(), problem));
}

}  // namespace simrun
