#pragma once

// Queries over tables of uncertain tuples, in namespace tracekc::db.

#include "compiler/database/database.hpp"
#include "compiler/database/hk_queries.hpp"
#include "compiler/database/instance.hpp"
#include "compiler/database/lifted.hpp"
#include "compiler/database/lineage.hpp"
#include "compiler/database/query.hpp"
