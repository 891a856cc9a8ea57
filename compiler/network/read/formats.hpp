#pragma once

#include "circuit/base/error.hpp"
#include "circuit/base/source.hpp"
#include "compiler/network/network.hpp"

// The readers behind `read_network`.

namespace tracekc {

[[nodiscard]] Network read_bif(const Source& source, const Diagnostics& diagnostics);
[[nodiscard]] Network read_hugin(const Source& source, const Diagnostics& diagnostics);
[[nodiscard]] Network read_uai(const Source& source, const Diagnostics& diagnostics);
[[nodiscard]] Network read_xmlbif(const Source& source, const Diagnostics& diagnostics);

}  // namespace tracekc
