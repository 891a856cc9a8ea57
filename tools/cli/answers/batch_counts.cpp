#include "tools/cli/answers/batch_counts.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "circuit/base/names.hpp"
#include "circuit/base/scanner.hpp"
#include "query/assumption_counter.hpp"
#include "query/batch.hpp"
#include "query/count.hpp"
#include "query/weight_sets.hpp"
#include "tools/cli/answers/question.hpp"
#include "tools/cli/usage.hpp"
#include "tools/common/weigh_queries.hpp"

namespace tracekc::cli {
namespace {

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

void weigh_sets(const Question& question, const Source& source, const BatchRequest& request,
                const Console& console, CountList& list) {
  const Variables& variables = question.circuit.variables();
  WeightSetOptions options{.diagnostics = console.diagnostics()};
  if (request.columns) {
    options.columns =
        for_option("--columns", [&] { return NameIndex(variables).literals(*request.columns); });
  }
  const WeightSets sets = read_weight_sets(source, variables, options);
  std::vector<Real> counts(sets.rows);
  Tape(question.circuit, sets.columns, question.options)
      .evaluate(sets.numbers, {.counts = counts}, {request.threads, console.budget()});
  for (const Real count : counts) list.add(count.to_string());
}

}  // namespace

void print_batch_counts(const BatchRequest& request, Console& console) {
  const Source source =
      Source::open(request.weight_sets ? *request.weight_sets : *request.assume_file);
  const Question question = load_question(request.input, request.unweighted, console);
  CountList list(console);
  if (request.weight_sets) {
    weigh_sets(question, source, request, console, list);
  } else if (const auto queries = read_queries(source, question.circuit.variables());
             !question.weighted()) {
    count_queries(question, queries, request.threads, list);
  } else if (request.exact) {
    weigh_queries_exactly(question, queries, list);
  } else {
    common::weigh_queries(question.circuit, queries, question.options, request.threads,
                          [&](Real count) { list.add(count.to_string()); });
  }
  list.finish();
}

}  // namespace tracekc::cli
