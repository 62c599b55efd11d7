// XML as a tree of elements whose namespaces are resolved. Declared entities are never expanded,
// and nothing is fetched.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/input/text.hpp"

namespace pugi {
struct xml_node_struct;
}

namespace simrun {

inline constexpr int max_xml_depth = 64;
inline constexpr std::ptrdiff_t max_xml_attributes = 256;  ///< of one element
inline constexpr std::ptrdiff_t max_xml_tags = 30'000'000;

struct ParsedXml;

/// It is cheap to copy, and valid while its document lives. Names are compared without their prefix
/// and whatever their letter case.
class XmlElement {
 public:
  /// The name without its prefix.
  [[nodiscard]] std::string_view name() const;
  [[nodiscard]] bool is_named(std::string_view wanted) const;

  /// Empty if the element is in no namespace. A prefix that is never declared stands for itself.
  [[nodiscard]] std::string_view namespace_uri() const { return namespace_uri_; }

  /// Empty if it is absent. An attribute without a prefix is preferred to one that has one.
  [[nodiscard]] std::string_view attribute(std::string_view wanted) const;

  /// The text and CDATA directly inside the element. `text` drops the white space around them.
  [[nodiscard]] std::string text() const;
  [[nodiscard]] std::string untrimmed_text() const;

  /// All child elements, in any namespace.
  [[nodiscard]] std::vector<XmlElement> children() const;

  /// The children with this name that are in the element's own namespace, or in none.
  [[nodiscard]] std::vector<XmlElement> children(std::string_view wanted) const;
  [[nodiscard]] std::optional<XmlElement> child(std::string_view wanted) const;

  /// The start of a message: "track.gpx:7". It counts lines, so do not call it for every element.
  [[nodiscard]] std::string place() const;

  /// Throws InputError with the place and `problem`.
  [[noreturn]] void refuse(std::string_view problem) const;

 private:
  friend class XmlDocument;
  XmlElement(const ParsedXml* file, pugi::xml_node_struct* node, const XmlElement* parent);
  [[nodiscard]] bool is_own_child(const XmlElement& element, std::string_view wanted) const;

  const ParsedXml* file_;
  pugi::xml_node_struct* node_;
  std::string_view namespace_uri_;
};

class XmlDocument {
 public:
  /// Takes a file's bytes, and obeys a byte-order mark or else the encoding declaration. Throws
  /// InputError, with the line, if they are not XML or exceed a limit.
  XmlDocument(std::string_view bytes, std::string_view file_name, Warnings& warnings);

  [[nodiscard]] XmlElement root() const;

 private:
  std::shared_ptr<ParsedXml> file_;
};

}  // namespace simrun
