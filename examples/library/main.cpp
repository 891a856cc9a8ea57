// Compiles a CNF once, and asks the circuit for its count and each variable's probability.
//
//   cmake -S examples/library -B example && cmake --build example
//   example/example examples/bicycle.cnf

#include <iostream>
#include <tracekc/tracekc.hpp>
#include <variant>

int main(int argc, char** argv) {
  if (argc != 2) {
    std::cerr << "usage: example FORMULA.cnf\n";
    return 2;
  }
  try {
    const auto formula = tracekc::read_dimacs(tracekc::Source::open(argv[1]));
    const auto* const cnf = std::get_if<tracekc::Cnf>(&formula);
    if (cnf == nullptr) throw tracekc::InputError("this example takes a CNF, not a DNF");

    const tracekc::Circuit circuit = tracekc::compile(*cnf);
    std::cout << tracekc::count_models(circuit) << " models\n";

    const tracekc::LiteralValues marginals = tracekc::marginals(circuit);
    if (marginals.count.is_zero()) return 0;
    for (const tracekc::Var variable : circuit.variables().scope()) {
      std::cout << circuit.variables().label(variable) << ' '
                << marginals[tracekc::Lit(variable, true)].to_string(6) << '\n';
    }
  } catch (const tracekc::Error& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
