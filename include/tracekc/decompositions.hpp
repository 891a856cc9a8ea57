#pragma once

// Elimination orders, pseudo trees, and tree and branch decompositions.

#include "compiler/structure/annealing.hpp"
#include "compiler/structure/branch_decomposition.hpp"
#include "compiler/structure/drawing.hpp"
#include "compiler/structure/ordering.hpp"
#include "compiler/structure/pace.hpp"
#include "compiler/structure/pseudo_tree.hpp"
#include "compiler/structure/tree_decomposition.hpp"
