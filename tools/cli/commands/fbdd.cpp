#include "query/fbdd.hpp"

#include <fmt/core.h>

#include <cmath>
#include <memory>
#include <nlohmann/json.hpp>

#include "circuit/base/names.hpp"
#include "compiler/dldd/multi_output.hpp"
#include "tools/cli/circuit_output.hpp"
#include "tools/cli/input.hpp"
#include "tools/cli/usage.hpp"

namespace tracekc::cli {
namespace {

struct FbddRequest {
  InputOptions input;
  OutputOptions output;
  FbddOptions limits;
  bool unit_rule = false;
  std::optional<std::uint32_t> multi_output;
  std::optional<std::string> restriction;
};

/// The sizes along the way, in both forms.
struct FbddReport {
  std::string text;
  nlohmann::ordered_json json;

  void add(const std::string& key, std::string_view label, const nlohmann::ordered_json& value) {
    json[key] = value;
    text += fmt::format("{:<27}{}\n", label,
                        value.is_string() ? value.get<std::string>() : value.dump());
  }
};

void check_fbdd_request(const FbddRequest& request) {
  if (request.restriction && !request.multi_output) {
    throw InputError("--restrict belongs to --multi-output; otherwise use --assume");
  }
  if (request.multi_output && !request.input.assume.empty()) {
    throw InputError("--multi-output needs f(Hk) itself; fix tuples with --restrict, not --assume");
  }
}

HkTuples tuples_of(const Variables& variables, std::uint32_t k) {
  if (k == 0) throw InputError("--multi-output: k is at least 1");
  const double n = std::round((std::sqrt(1 + static_cast<double>(k) * variables.count) - 1) / k);
  if (n < 1 || (k * n + 2) * n != variables.count) {
    throw InputError(
        fmt::format("--multi-output {0}: {1} variables are not the {0}n^2 + 2n tuples of "
                    "any n; give the k that `tracekc gen` was given",
                    k, variables.count));
  }
  const HkTuples tuples(k, static_cast<std::uint32_t>(n));
  if (!variables.names.empty() && variables.names != tuples.variables().names) {
    throw InputError(
        fmt::format("--multi-output {0}: the variables are not named and ordered as "
                    "`tracekc gen hk --k {0} --n {1}` writes them",
                    k, tuples.n()));
  }
  return tuples;
}

Circuit with_all_outputs(const Circuit& fbdd, const FbddRequest& request, const Budget& budget,
                         FbddReport& report) {
  const HkTuples tuples = tuples_of(fbdd.variables(), request.multi_output.value_or(0));
  const Variables named = tuples.variables();
  const auto restriction = [&] {
    return NameIndex(named).literals(request.restriction.value_or(""));
  };
  const MultiOutputOptions options{.restriction = for_option("--restrict", restriction),
                                   .max_nodes = request.limits.max_nodes,
                                   .budget = budget};
  MultiFbdd diagram = to_multi_output(fbdd, tuples, options);
  report.add("transversals", "independent transversals",
             independent_transversals(tuples, options.restriction));
  report.add("outputs", "outputs", diagram.outputs);
  report.add("multi_output_nodes", "multi-output FBDD nodes", diagram.size());
  return std::move(diagram.circuit);
}

void convert_to_fbdd(const FbddRequest& request, Console& console) {
  check_fbdd_request(request);
  CircuitOutput output(request.output, console);
  FbddOptions options = request.limits;
  options.budget = console.budget();
  FbddReport report;

  Circuit circuit = load_assumed_circuit(request.input, console);
  const std::uint64_t size = diagram_size(circuit);
  circuit = to_fbdd(circuit, options);
  report.add("input_nodes", "input nodes, N", size);
  report.add("fbdd_nodes", "FBDD nodes", diagram_size(circuit));
  report.add("bound", "bound, N*2^(log2(N)^2)", fmt::format("{:.6g}", fbdd_bound(size)));
  if (request.unit_rule) {
    UnitRuleStatistics statistics;
    circuit = follow_unit_rule(circuit, options, &statistics);
    report.add("unit_rule_nodes", "nodes under the unit rule", diagram_size(circuit));
    report.add("new_units", "most new units on an edge", statistics.new_units);
  }
  if (request.multi_output) circuit = with_all_outputs(circuit, request, options.budget, report);
  output.write(circuit, !request.input.no_check);

  if (console.wants_json()) {
    console.print(report.json);
  } else if (request.output.path != "-") {
    console.out() << report.text;
  } else {
    report.text.pop_back();
    console.note("sizes:\n" + report.text);
  }
}

}  // namespace

Action fbdd_command(Arguments& arguments) {
  arguments.describe("Convert a decision-DNNF or a DLDD to a free binary decision diagram",
                     {"tracekc gen h0 --n 6 | tracekc fbdd - -o h0.dldd",
                      "tracekc gen qw --n 4 | tracekc fbdd - --multi-output 3 -o all.dldd"});
  const auto request = std::make_shared<FbddRequest>();
  declare_input(arguments, request->input);
  declare_output(arguments, request->output);
  arguments.option("--max-nodes", "N", &request->limits.max_nodes,
                   fmt::format("Stop with status 3 past this many nodes (default {})",
                               request->limits.max_nodes));
  arguments.flag("--unit-rule", request->unit_rule, "Test a unit as soon as there is one");
  arguments.option("--multi-output", "K", &request->multi_output,
                   "IN is an f(Hk) for this k: write one FBDD for all of Hk0 to Hkk");
  arguments.option("--restrict", "LITERALS", &request->restriction,
                   "With --multi-output: substitute these tuples first");
  return [request](Console& console) {
    convert_to_fbdd(*request, console);
    return Status::Answered;
  };
}

}  // namespace tracekc::cli
