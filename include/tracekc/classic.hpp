#pragma once

// The papers' algorithms and families of formulas, in namespace tracekc::classic.

#include "compiler/classic/families.hpp"
#include "compiler/classic/solve.hpp"
