#include "query/batch.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <memory>

#include "circuit/base/names.hpp"
#include "circuit/base/scanner.hpp"
#include "query/assumption_counter.hpp"
#include "query/count.hpp"
#include "query/weight_sets.hpp"
#include "tools/cli/command.hpp"
#include "tools/cli/question.hpp"
#include "tools/common/weigh_queries.hpp"

namespace tracekc::cli {
namespace {

struct BatchArguments {
  InputOptions input;
  std::optional<std::string> assume_file;
  std::optional<std::string> weight_sets;
  std::optional<std::string> columns;
  std::uint32_t threads = 1;
  bool unweighted = false;
  bool exact = false;
};

using Queries = std::span<const std::vector<Lit>>;

/// Answers come out a chunk at a time, which bounds the memory and lets a reader start early.
constexpr std::size_t kBatchChunk = 2048;

/// One count to a line, or a JSON object with the array `counts`.
class CountList {
 public:
  explicit CountList(Console& console) : console_(console) {}

  void add(const std::string& count) {
    if (console_.wants_json()) {
      console_.out() << (size_ == 0 ? R"({"counts":[")" : R"(,")") << count << '"';
    } else {
      console_.out() << count << '\n';
    }
    if (++size_ % kBatchChunk == 0) console_.progress(fmt::format("{} answers", size_));
  }
  void finish() {
    if (size_ == 0) console_.note("the file holds no query");
    if (console_.wants_json()) console_.out() << (size_ == 0 ? R"({"counts":[)" : "") << "]}\n";
  }

 private:
  Console& console_;
  std::size_t size_ = 0;
};

/// A blank line before the last query assumes nothing, so that the answers stay in step with the
/// lines.
std::vector<std::vector<Lit>> read_queries(const Source& source, const Variables& variables) {
  const NameIndex names(variables);
  const std::string_view text = source.content();
  const std::size_t blank_tail = text.size() - (text.find_last_not_of(" \t\n") + 1);
  std::vector<std::vector<Lit>> queries;
  for (Scanner scanner(source); !scanner.at_end(); scanner.skip_line()) {
    if (scanner.remaining().size() <= blank_tail) break;
    const std::string_view line = scanner.rest_of_line();
    if (line == "#" || line.starts_with("# ")) continue;
    try {
      queries.push_back(names.literals(line));
    } catch (const InputError& error) {
      scanner.fail(error.what());
    }
  }
  return queries;
}

void count_queries(const Question& question, Queries queries, unsigned threads, CountList& list) {
  AssumptionCounter counter(question.circuit, question.options);
  for (std::size_t first = 0; first < queries.size(); first += kBatchChunk) {
    const Queries chunk = queries.subspan(first, std::min(kBatchChunk, queries.size() - first));
    for (const mpz_class& count : counter.count_each(chunk, threads)) list.add(count.get_str());
  }
}

void weigh_queries_exactly(const Question& question, Queries queries, CountList& list) {
  for (const auto& literals : queries) {
    QueryOptions options = question.options;
    options.assumptions.insert(options.assumptions.end(), literals.begin(), literals.end());
    list.add(exact_weighted_count(question.circuit, options).get_str());
  }
}

void weigh_sets(const Question& question, const Source& source, const BatchArguments& arguments,
                const Console& console, CountList& list) {
  const Variables& variables = question.circuit.variables();
  WeightSetOptions options{.diagnostics = console.diagnostics()};
  try {
    if (arguments.columns) options.columns = NameIndex(variables).literals(*arguments.columns);
  } catch (const InputError& error) {
    throw InputError(fmt::format("--columns: {}", error.what()));
  }
  const WeightSets sets = read_weight_sets(source, variables, options);
  std::vector<Real> counts(sets.rows);
  Tape(question.circuit, sets.columns, question.options)
      .evaluate(sets.numbers, {.counts = counts}, {arguments.threads, console.budget()});
  for (const Real count : counts) list.add(count.to_string());
}

void check_batch_arguments(const BatchArguments& arguments) {
  if (arguments.assume_file.has_value() == arguments.weight_sets.has_value()) {
    throw InputError("give one of --assume-file and --weight-sets");
  }
  if (arguments.threads == 0) throw InputError("--threads: at least 1 is needed");
  if (arguments.columns && !arguments.weight_sets) {
    throw InputError("--columns describes the file of --weight-sets");
  }
  if (arguments.exact && arguments.weight_sets) {
    throw InputError("weight sets are read as doubles; use `count --weights FILE --exact`");
  }
  const InputOptions& input = arguments.input;
  if ((arguments.assume_file == "-" || arguments.weight_sets == "-") &&
      (input.path == "-" || input.weights == "-" || input.source == "-")) {
    throw InputError("only one file can come from standard input");
  }
}

}  // namespace

Action batch_command(Arguments& arguments) {
  auto options = std::make_shared<BatchArguments>();
  arguments.describe("Count under many sets of assumptions or of weights, one answer to a line",
                     {"tracekc batch circuit.kc --assume-file queries.txt",
                      "tracekc batch circuit.kc --weight-sets weights.npy --threads 4"});
  declare_input(arguments, options->input);
  arguments.option("--assume-file", "FILE", &options->assume_file,
                   "A line of literals for each query");
  arguments.option("--weight-sets", "FILE", &options->weight_sets,
                   "CSV or .npy, a row for each set. A header names the columns' literals; with "
                   "none, they are 1 -1 2 -2 ..., or one probability for each variable");
  arguments.option("--columns", "LITERALS", &options->columns,
                   "The literals of the columns, for weight sets with no header");
  arguments.option("--threads", "N", &options->threads, "How many cores to use (default 1)");
  arguments.flag("--unweighted", options->unweighted, "Ignore the circuit's own weights");
  arguments.flag("--exact", options->exact, "Give weighted counts under assumptions as fractions");

  return [options](Console& console) {
    check_batch_arguments(*options);
    const Source source =
        Source::open(options->weight_sets ? *options->weight_sets : *options->assume_file);
    const Question question = load_question(options->input, options->unweighted, console);
    CountList list(console);
    if (options->weight_sets) {
      weigh_sets(question, source, *options, console, list);
    } else if (const auto queries = read_queries(source, question.circuit.variables());
               !question.weighted()) {
      count_queries(question, queries, options->threads, list);
    } else if (options->exact) {
      weigh_queries_exactly(question, queries, list);
    } else {
      common::weigh_queries(question.circuit, queries, question.options, options->threads,
                            [&](Real count) { list.add(count.to_string()); });
    }
    list.finish();
    return Status::Answered;
  };
}

}  // namespace tracekc::cli
