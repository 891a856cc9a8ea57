// The experiments of `study`, in the order of its help.

// Sizes of diagrams
TRACEKC_STUDY(lower_bound)
TRACEKC_STUDY(conversion)

// Probabilistic databases
TRACEKC_STUDY(separation)

// Search and inference
