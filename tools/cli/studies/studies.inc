// The experiments of `study`, in the order of its help.

// Sizes of diagrams

// Probabilistic databases

// Search and inference
