#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "circuit/base/budget.hpp"
#include "circuit/base/error.hpp"
#include "circuit/circuit.hpp"
#include "compiler/formula/cnf.hpp"
#include "compiler/formula/part_label.hpp"

// A label travels as an attachment of the variables, from a part's file into its circuit. Anything
// may happen to either on the way, so a label alone proves nothing. The compiler adds a *seal* if
// the formula that it was given is what the label says. The seal covers the circuit's function, so
// it holds through smoothing and breaks on conditioning.

namespace tracekc::parts {

/// Opens the comment that holds a label, and is the key of its attachment.
inline constexpr const char* kLabelKey = "tracekc-part";
inline constexpr const char* kSealKey = "tracekc-part-seal";

/// For the DIMACS reader: attaches the `text` after `c tracekc-part`, and warns where `cnf` is not
/// what that says.
void attach_label(Cnf& cnf, std::string_view text, const std::string& file,
                  const Diagnostics& diagnostics);

/// The label that is attached to `cnf`, if `cnf` is what it says.
[[nodiscard]] std::optional<Label> true_label(const Cnf& cnf);

/// For the compiler: `circuit`, which is equivalent to `cnf`, with a seal if that has a true label.
[[nodiscard]] Circuit seal_if_part(const Cnf& cnf, Circuit circuit, const Budget& budget);

/// `circuit` with `label` and a seal. The caller vouches that it is that part.
[[nodiscard]] Circuit sealed(Circuit circuit, const Label& label, const Budget& budget);

/// Throws an InputError that names `file` unless `circuit` has a label and an unbroken seal.
[[nodiscard]] Label sealed_label(const Circuit& circuit, const std::string& file,
                                 const Budget& budget);

}  // namespace tracekc::parts
