#pragma once

#include "circuit/base/error.hpp"
#include "circuit/base/source.hpp"
#include "compiler/network/network.hpp"

namespace tracekc {

/// Whether `source` starts like a BIF, Hugin, XMLBIF or UAI file.
[[nodiscard]] bool is_network(const Source& source);

/// The network in a file of any of those formats. Its entries are finite and not negative. Tables
/// are kept as written, with one warning if rows of a Bayesian network do not sum to 1.
/// Throws an InputError that names the place of a fault.
[[nodiscard]] Network read_network(const Source& source, const Diagnostics& diagnostics = {});

}  // namespace tracekc
