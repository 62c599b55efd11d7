// The XML of a workbook. Checksums would stop nearly every change to a whole file, so the input
// gives the parts, with form feeds between them, and they are packed here.
#include "engine/input/table.hpp"
#include "engine/input/zip.hpp"
#include "tests/fuzz/fuzz.hpp"

// Also links: engine/input/table_sheets.cpp

namespace simrun {
namespace {

void fuzz_xlsx(std::string_view bytes) {
  std::vector<ZipEntry> parts;
  for (const char* const name : {"xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml",
                                 "xl/strings.xml", "xl/sheet.xml"}) {
    const std::string_view part = bytes.substr(0, bytes.find('\f'));
    bytes.remove_prefix(std::min(bytes.size(), part.size() + 1));
    parts.push_back({name, std::string(part)});
  }
  Warnings warnings;
  require(Table(write_zip(parts), "f", warnings).row_count() > 0, "a table has a row");
}

}  // namespace
}  // namespace simrun

SIMRUN_FUZZ(simrun::fuzz_xlsx);
