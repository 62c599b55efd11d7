#include "engine/input/table.hpp"

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <random>

#include "engine/core/error.hpp"
#include "engine/input/table/number.hpp"

namespace simrun {
namespace {

using doctest::Contains;
using Numbers = std::vector<double>;

Table table_of(const std::string& text) {
  Warnings warnings;
  return {text, "f", warnings};
}

Numbers column_b(const std::string& text) {
  const Table table = table_of(text);
  return table.numbers(table.column("b"));
}

void check_refusal(const std::string& text, const char* message) {
  CAPTURE(text.substr(0, 80));
  CHECK_THROWS_WITH_AS(column_b(text), Contains(message), InputError);
}

TEST_CASE("table: every dialect reads alike") {
  for (const std::string text : {
           "a,b\n0,1.5\n1,-2",
           "a\tB\n0\t1,5\n1\t-2\n",
           "a;b, km/h\n0,0;1,5\n1,0;−2,0\n",
           "sep=:\na:b\n0:1.5\n1:-2\n",
           " \"a\" , \"b\" \n0,\t\"1,5\"\n,\n\n1,\u00A0-2e0 \n",
           "Trip, the first;\nMass;1500\n\na;b;\ns;m/s;\n0;+1,5;\n1;-2;\n",
           "# it's \"odd\na,b\n# at rest, warm\n0,1.5\n#0.5,9\n1,-2\n",
           "# a,b\n0,1.5\n1,-2\n",
           "a,b\n-,-\n0,1.5\n1,-2\n",
           ",b\n0,1.5\n1,-2\n",
           "a,b,note\n0,1.5\n1,-2,\"two\nlines; 3\"\n",
           "b\n1.5\n-2\n",
           "Title\n\nb\n1.5\n-2\n",
           "a,b\n0,1.5 %\n1,-2%\n",
           "Mass,1500,Area,2.2,Drag,0.3\na,b\n0,1.5\n1,-2\n",
           "Started,2025-03-04\na,b\n2025-03-04 10:00:00,1.5\n2025-03-04 10:00:01,-2\n",
           "X.TXT\tA title\nTest Time, secs b, mph\n0\t1.5\n1\t-2\n",
           "Time b\n(s) (mph)\n0\t1.5\n1\t-2\n",
           "A longer title\n  Test time (s)   b (m)\n   0   1.5\n   1 \t -2 \n",
           "Test Time, secs b, mph\n0 1.5\n1 -2\n",
           "a b\n0 1,5\n1 -2\n",
           "a,b\n0,1.5\na,b\n1,-2\n",
           "a,b\n0,1.5\n1,-2\nNumber of data lines: 2\n",
           "a,b\n0,1.5\n1,-2\nTotal,-0.5\nMean,-0.25\n",
           "a,b\n0,1.5\n1,-2\n\nExported by,me,on,Monday\n",
           "Cycle,Ah\n,Step,Type\n,,a,b\n1,2\n,,0,1.5\n,,1,-2\n",
           "Phase,a,b\n,s,m\nLow,0,1.5\n,1,-2\n",
       }) {
    CAPTURE(text);
    CHECK(column_b(text) == Numbers{1.5, -2});
  }
}

TEST_CASE("table: 1,234 is read only where other numbers settle it") {
  CHECK(column_b("a,b\n0,1.234\n") == Numbers{1.234});
  CHECK(column_b("a;b\n0,5;1,234\n") == Numbers{1.234});
  CHECK(column_b("a;b\n0;1.234\n1;2.000,5\n") == Numbers{1234, 2000.5});
  CHECK(column_b("a;b\n0;1 234,5\n1;1'000\n") == Numbers{1234.5, 1000});
  check_refusal("a,b\n0,\"1,234\"\n", "f:2: column 2 ('b'): '1,234' is ambiguous");
  check_refusal("a;b\n0;1.234\n", "ambiguous");
  check_refusal("a\tb\n0,5\t1.234\n", "ambiguous");
  check_refusal("a;b\n0;1,234\n1;1.5\n2;1,5\n", "ambiguous");
}

TEST_CASE("table: malformed numbers are not numbers") {
  for (const char* text : {"", "-", ".", "--1", "1e999", "nan", "inf", "0x10", "1,23,4", "1.2.3",
                           "1 2", "1,234,5", "1 234e5", "1e", "5 m"}) {
    CAPTURE(text);
    CHECK_FALSE(parse_number(text).has_value());
  }
}

TEST_CASE("table: faults are named by place, and no row is dropped") {
  check_refusal("Title\n\na,b\n0,x\n1,2\n", "f:4: column 2 ('b'): 'x' is not a finite number");
  check_refusal("a,b\n\"x\ny\",1\nz\n", "f:4: column 2 ('b'): the cell is empty");
  check_refusal("a,b\nNaN,NaN\n1,2\n", "f:2: column 2");
  check_refusal("a,b\nA,-\nB,2\n", "f:2: column 2");
  check_refusal("b,a\n1,2\n#N/A,3\n", "f:3: column 1");
  check_refusal("b,a\n1,2\nl0,3\n", "f:3: column 1");
  check_refusal("b,a\n1,2\nTotal,2\n3,4\n", "f:3: column 1");
  check_refusal("a,b\n0,5 m\n", "'5 m' is not a finite number");
  check_refusal("a,b\n0,\"1\n1,2\n", "f:2: column 2");
  check_refusal("a,b\n0,1%\n1,2\n", "lacks the percent sign");
  check_refusal("a,b\n0,1,5\n1,2,5\n", "f:2: 3 cells, but the header on line 1 names 2");
  check_refusal("0,1\n1,2\n", "no header");
  check_refusal("a,b\n", "no rows");
  check_refusal("\n", "empty");
  check_refusal("b,B_s\n1,2\n" + std::string(20'000, ','), "limit of 16384 columns");
  check_refusal("b" + std::string(9'999, ',') + "c" + std::string(2'502, '\n'),
                "f:2502: more than");
  check_refusal("B (s),b_min\n1,2\n", "column 1 ('B (s)') and column 2 ('b_min') could both");
  CHECK_THROWS_WITH_AS((void)table_of("time,speed\n1,2\n").column("sped"),
                       Contains("did you mean 'speed'?"), InputError);
}

TEST_CASE("table: case tables keep their headings and words") {
  const Table cases = table_of("mode,event[0].steps[0].speed_rpm,x[1]\nA,,\nEco,100,2\n");
  CHECK(cases.row_count() == 2);
  CHECK(cases.name(1) == "event[0].steps[0].speed_rpm");
  CHECK(cases.unit_text(2).empty());
  CHECK(cases.number(1, 1) == 100);
  const Table words = table_of("mode\nEco\nSport\n3\n");
  CHECK(words.name(0) == "mode");
  CHECK(words.text(1, 0) == "Sport");
}

TEST_CASE("table: headings and units rows state units") {
  for (const std::string heading :
       {"Speed (km/h)", "speed_km_h", "SPEED [KPH]", "speedKmh", "speedkmh", "Speed（km/h）",
        "Speed in km/h", "speed/(km/h)", "Speed\ns;km/h"}) {
    CAPTURE(heading);
    const Table table = table_of("t;" + heading + "\n0;36\n");
    const auto unit = table.unit(table.column("speed"), Dimension::speed, "");
    CHECK(unit.value_or(Unit{}).to_base(36) == 10);
  }
  CHECK_THROWS_WITH_AS((void)table_of("t,v_mph\ns,km/h\n0,1\n").unit(1, Dimension::speed, ""),
                       Contains("heading says mph but the rows below say km/h"), InputError);
}

const std::filesystem::path shared_cells = SIMRUN_SOURCE_DIR "/../shared/data/cells";

TEST_CASE("table: published cycler logs read as they are" *
          doctest::skip(!std::filesystem::exists(shared_cells))) {
  for (const auto& [file, lines] : {std::pair{"Cell782_0p1C_25degC.csv", 2456U},
                                    {"Cell786_0p5C_0degC.csv", 1647U},
                                    {"Cell786_0p5C_25degC.csv", 1431U}}) {
    const Table log = table_of(read_file(shared_cells / file));
    CHECK(log.row_count() == lines - 17);
    CHECK(log.unit_text(log.column("voltage")) == "V");
    CHECK(log.unit(log.column("prog time"), Dimension::time, "").value_or(Unit{}).name == "s");
    CHECK(std::ranges::is_sorted(log.numbers(log.column("prog time"))));
    CHECK(std::ranges::max(log.numbers(log.column("voltage"))) ==
          doctest::Approx(4.2).epsilon(0.01));
  }
}

TEST_CASE("table: random numbers and quoted words come back exactly") {
  std::mt19937 random(1);
  for (int trial = 0; trial < 100; ++trial) {
    const char delimiter = ",;\t"[random() % 3];
    std::string text = fmt::format("a{0}b{0}note\n0{0}\"0,5\"\n", delimiter);
    Numbers values{0.5};
    std::vector<std::string> notes{""};
    for (int row = 0; row < 8; ++row) {
      values.push_back((static_cast<double>(random() % 2'000'000) - 1e6) / 1000);
      std::string number = fmt::format("{}", values.back());
      std::ranges::replace(number, '.', ',');
      const char odd = ",;\t\n\"#"[random() % 6];
      notes.push_back(fmt::format("x{}y", odd));
      text += fmt::format("{1}{0}\"{2}\"{0}\"x{3}y\"\n", delimiter, row, number,
                          std::string(odd == '"' ? 2 : 1, odd));
    }
    const Table table = table_of(text);
    REQUIRE(table.numbers(1) == values);
    for (std::size_t row = 0; row < notes.size(); ++row) CHECK(table.text(row, 2) == notes[row]);
  }
}

TEST_CASE("table: random text is read or refused, nothing else") {
  std::mt19937 random(2);
  constexpr std::array pieces{",", ";", "\n", "\n", "\"", "#", "1", "1.234", "b", "[s]", " ", "%"};
  int refused = 0;
  for (int trial = 0; trial < 2000; ++trial) {
    std::string text;
    while (random() % 16 != 0) text += pieces[random() % pieces.size()];
    try {
      CHECK_FALSE(table_of(text).numbers(0).empty());
    } catch (const InputError&) {
      ++refused;
    }
  }
  CHECK(refused < 2000);
}

}  // namespace
}  // namespace simrun
