#include "tools/cli/circuit_output.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include "circuit/structure.hpp"

namespace tracekc::cli {
namespace {

Format chosen_format(const OutputOptions& options, const Console& console) {
  for (const char* ending : {".gz", ".xz", ".zst"}) {
    if (!options.path.ends_with(ending)) continue;
    throw InputError(fmt::format(
        "{}: circuits are written uncompressed; pipe `-o -` into a compressor", options.path));
  }
  const auto is = [&](const char* name, const char* ending) {
    return options.format.empty() ? options.path.ends_with(ending) : options.format == name;
  };
  if (options.path == "-" && console.wants_json()) {
    throw InputError("--json and `-o -` both need standard output; write the circuit to a file");
  }
  if (is("binary", ".kc")) {
    if (options.path == "-" && isatty(STDOUT_FILENO) != 0) {
      throw InputError("the binary format is not for a terminal; name a file with -o");
    }
    return Format::Binary;
  }
  if (is("dldd", ".dldd")) return Format::Dldd;
  return is("d4", ".d4") ? Format::D4 : Format::C2d;
}

void note_losses(const Circuit& circuit, Format format, const Console& console) {
  const Variables& variables = circuit.variables();
  if (format == Format::Binary) return;
  if (!variables.attachments.empty()) {
    console.note("only a .kc file keeps what the variables stand for in the source problem");
  }
  if (format == Format::Dldd) return;
  if (variables.shown || variables.weights) {
    console.note(fmt::format(
        "this format does not hold {}; query the file with --source FORMULA, or write a .kc file",
        !variables.weights ? "the shown set"
                           : (variables.shown ? "the shown set or the weights" : "the weights")));
  } else if (format == Format::D4 && largest_variable(circuit) < variables.count) {
    console.note(fmt::format(
        "this format does not hold the number of variables; query the file with --vars {}",
        variables.count));
  }
}

}  // namespace

void declare_output(Arguments& arguments, OutputOptions& options, bool or_cnf) {
  std::vector<std::string> formats = {"c2d", "d4", "dldd", "binary"};
  if (or_cnf) formats.emplace_back("cnf");
  arguments.required("-o,--output", "OUT", &options.path,
                     "The file to write; - is standard output");
  arguments.choice("--format", formats, options.format,
                   "By default binary for .kc, dldd for .dldd, d4 for .d4, and otherwise c2d");
  arguments.flag("--smooth", options.smooth,
                 "Write a smooth circuit over all variables, as ProbLog and ddnnife need");
}

CircuitOutput::CircuitOutput(const OutputOptions& options, Console& console)
    : console_(&console),
      format_(chosen_format(options, console)),
      smooth_(options.smooth),
      file_(options.path) {}

void CircuitOutput::write(const Circuit& circuit, bool checked) {
  write_circuit(circuit, format_, file_.out(),
                {.smooth = smooth_, .decomposable = checked, .budget = console_->budget()});
  file_.commit();
  note_losses(circuit, format_, *console_);
}

}  // namespace tracekc::cli
