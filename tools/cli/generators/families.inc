// The families of `gen`, in the order of its help.

// Query lineages
TRACEKC_FAMILY(h0)
TRACEKC_FAMILY(hk)
TRACEKC_FAMILY(qw)
TRACEKC_FAMILY(q9)

// CNFs
TRACEKC_FAMILY(tree_cover)
