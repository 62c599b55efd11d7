// Turns a value into a document, by its field list: the reverse of FieldReader.
#pragma once

#include "engine/fields/field.hpp"
#include "engine/input/node.hpp"

namespace simrun {

/// Leaves out what input would leave out: counts, unused elements, unset numbers and empty text.
Node to_node(const Type& type, const std::byte* place);

}  // namespace simrun
