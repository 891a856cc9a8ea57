#include <cmath>
#include <map>

#include "circuit/base/error.hpp"
#include "query/assumption_counter.hpp"
#include "query/best.hpp"
#include "query/condition.hpp"
#include "query/count.hpp"
#include "query/entailment.hpp"
#include "query/marginals.hpp"
#include "query/models.hpp"
#include "query/sample.hpp"
#include "query/semiring.hpp"
#include "tests/query/random_question.hpp"
#include "tests/support/catch.hpp"

namespace tracekc::test {
namespace {

using Question = RandomQuestion;

/// Calls `check` on questions with each kind of weights.
template <class Check>
void for_random_questions(int rounds, Check check) {
  constexpr std::array kPalettes = {Question::kTame, Question::kPositive, Question::kNonNegative,
                                    Question::kSigned};
  for (int seed = 0; seed < rounds; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    check(Question(random, kPalettes[seed % 4]), random);
  }
}

mpz_class power(unsigned long base, unsigned long exponent) {
  mpz_class result;
  mpz_ui_pow_ui(result.get_mpz_t(), base, exponent);
  return result;
}

NodeId clause_node(CircuitBuilder& builder, Var first, Var last) {
  NodeId node = kFalse;
  for (Var variable = last; variable >= first; --variable) {
    node = builder.decision(variable, node, kTrue);
  }
  return node;
}

TEST_CASE("counts agree with brute force") {
  for_random_questions(1200, [](const Question& question, Random& random) {
    const auto& [circuit, options, scope, models] = question;
    const mpq_class expected = question.sum(question.weights());
    REQUIRE(count_models(circuit, options) == models.size());
    REQUIRE(is_satisfiable(circuit, options) == !models.empty());
    REQUIRE(exact_weighted_count(circuit, options) == expected);
    REQUIRE(close(weighted_count(circuit, options), expected, 1e-15));

    AssumptionCounter counter(circuit, options);
    std::vector<std::vector<Lit>> queries;
    std::vector<mpz_class> counts;
    for (int query = 0; query < 8; ++query) {
      queries.push_back(question.literals(random, 4));
      counts.emplace_back(question.count_with(queries.back()));
    }
    REQUIRE(counter.count_each(queries, random() % 16 == 0 ? 2 : 1) == counts);
  });
}

TEST_CASE("marginals, gradients and the backbone agree with brute force") {
  for_random_questions(800, [](const Question& question, Random&) {
    const auto& [circuit, options, scope, models] = question;
    const mpq_class total = question.sum(question.weights());
    const LiteralValues probabilities = marginals(circuit, options);
    const LiteralValues slopes = gradients(circuit, options);
    const VariableCounts counts = variable_counts(circuit, options);
    REQUIRE((close(probabilities.count, total) && close(slopes.count, total)));
    REQUIRE(counts.models == models.size());
    std::vector<Lit> certain;
    for (std::size_t at = 0; at < scope.size(); ++at) {
      REQUIRE(counts.true_in[at] == question.count_with({Lit(scope[at], true)}));
      for (const Lit literal : {Lit(scope[at], true), Lit(scope[at], false)}) {
        const mpq_class slope = question.sum(question.weights(), literal);
        REQUIRE(close(slopes[literal], slope));
        REQUIRE((total == 0 ? probabilities.values.empty()
                            : close(probabilities[literal],
                                    slope * question.weights().of(literal) / total)));
        if (!models.empty() && question.count_with({~literal}) == 0) certain.push_back(literal);
      }
    }
    REQUIRE(backbone(circuit, options) == certain);
  });
}

TEST_CASE("enumeration, conditioning and entailment agree with brute force") {
  for_random_questions(800, [](const Question& question, Random& random) {
    const auto& [circuit, options, scope, models] = question;
    std::vector<Model> listed;
    ModelEnumerator enumerator(circuit, options);
    while (const Model* model = enumerator.next()) listed.push_back(*model);
    std::ranges::sort(listed);
    REQUIRE(listed == models);
    REQUIRE(enumerator.next() == nullptr);

    std::vector<std::vector<Lit>> clauses(random() % 8 == 0 ? 600 : 5);
    std::vector<bool> entailed;
    for (auto& clause : clauses) {
      std::vector<Lit> negation = clause = question.literals(random, 5);
      for (Lit& literal : negation) literal = ~literal;
      entailed.push_back(question.count_with(negation) == 0);
    }
    const std::vector<std::span<const Lit>> spans(clauses.begin(), clauses.end());
    REQUIRE(entails_each(circuit, spans, options) == entailed);

    if (scope.empty()) return;
    if (clauses.size() > 5) {
      for (std::size_t added = 0; added < 2000; ++added) {
        clauses.push_back({Lit(scope[random() % scope.size()], random() % 2 == 0)});
        entailed.push_back(question.count_with({~clauses.back()[0]}) == 0);
      }
      const std::vector<std::span<const Lit>> with_units(clauses.begin(), clauses.end());
      REQUIRE(entails_each(circuit, with_units, options) == entailed);
    }
    const Lit literal(scope[random() % scope.size()], true);
    const std::uint64_t bit = std::uint64_t{1} << (literal.var() - 1);
    const TruthTable whole = truth_table(circuit);
    const Circuit conjoined = condition(circuit, std::array{literal, literal});
    const TruthTable kept = truth_table(conjoined);
    const TruthTable dropped = truth_table(condition(circuit, std::array{literal}, {.drop = true}));
    REQUIRE(is_decomposable(conjoined));
    bool right = true;
    for (std::uint64_t at = 0; at < whole.size(); ++at) {
      right = right && kept[at] == (whole[at] && (at & bit) != 0) && dropped[at] == whole[at | bit];
    }
    REQUIRE(right);
  });
}

TEST_CASE("the best models are the heaviest by brute force") {
  for_random_questions(800, [](const Question& question, Random& random) {
    std::vector<mpq_class> weights;
    weights.reserve(question.models.size());
    for (const Model& model : question.models) {
      weights.push_back(Question::weight_of(model, question.weights()));
    }
    std::ranges::sort(weights, std::greater());
    const std::size_t k = between(random, 1, random() % 2 == 0 ? 4 : 300);
    const auto best = best_models(question.circuit, k, question.options);
    REQUIRE(best.size() == std::min(k, weights.size()));
    std::vector<Model> found;
    for (const auto& [weight, model] : best) {
      REQUIRE((close(weight, weights[found.size()], 1e-11) &&
               close(weight, Question::weight_of(model, question.weights()))));
      found.push_back(model);
    }
    std::ranges::sort(found);
    REQUIRE(std::ranges::includes(question.models, found));
  });
}

TEST_CASE("samples pass a chi-square test") {
  constexpr int kSamples = 20000;
  double statistic = 0;
  double freedom = 0;
  for (int seed = 0; seed < 60; ++seed) {
    Random random(seed);
    Question question(random, Question::kTame, 6);
    Weights weights = seed % 2 == 0 ? Weights() : question.weights();
    if (seed % 4 == 1) weights.listed[1] = {0, 1};
    question.options.weights = &weights;
    const mpq_class total = question.sum(weights);
    if (total == 0) continue;
    Sampler sampler(question.circuit, seed, question.options);
    std::map<Model, int> seen;
    for (int sample = 0; sample < kSamples; ++sample) ++seen[*sampler.next()];
    int in_models = 0;
    for (const Model& model : question.models) {
      const double expected =
          mpq_class(Question::weight_of(model, weights) / total).get_d() * kSamples;
      if (expected > 0) in_models += seen[model];
      if (expected < 5) continue;
      statistic += std::pow(seen[model] - expected, 2) / expected;
      ++freedom;
    }
    --freedom;
    REQUIRE(in_models == kSamples);
  }
  // The statistic's mean is its degrees of freedom, and its variance twice that.
  REQUIRE(freedom > 200);
  CHECK(std::abs(statistic - freedom) < 3.5 * std::sqrt(2 * freedom));
}

TEST_CASE("a semiring of one's own finds the fewest true variables") {
  struct FewestTrue {
    using Value = int;
    static int zero() { return 1000; }
    static int one() { return 0; }
    static int weight(Lit literal) { return literal.positive() ? 1 : 0; }
    static int add(int a, int b) { return std::min(a, b); }
    static int multiply(int a, int b) { return std::min(a + b, zero()); }
  };
  for_random_questions(200, [](const Question& question, Random&) {
    long fewest = FewestTrue::zero();
    for (const Model& model : question.models) {
      fewest = std::min(fewest, std::ranges::count_if(model, &Lit::positive));
    }
    REQUIRE(evaluate(question.circuit, FewestTrue(), question.options) == fewest);
  });
}

TEST_CASE("a clause of n literals has 2^n - 1 models") {
  // The longest makes the count throw away the numbers that it no longer needs.
  for (const Var length : {63, 64, 65, 128, 5000, 30000}) {
    CircuitBuilder builder;
    const NodeId root = clause_node(builder, 1, length);
    const Circuit circuit = std::move(builder).finish(root, {length + 3});
    CHECK(count_models(circuit) == 8 * (power(2, length) - 1));
  }
}

TEST_CASE("100,000 disjoint clauses of 3 literals have 7^100000 models") {
  CircuitBuilder builder;
  std::vector<NodeId> clauses;
  for (Var first = 1; first < 300000; first += 3) {
    clauses.push_back(clause_node(builder, first, first + 2));
  }
  const NodeId root = builder.conjoin(clauses);
  const Circuit circuit = std::move(builder).finish(root, {300000});
  CHECK(count_models(circuit) == power(7, 100000));
  CHECK(close(marginals(circuit)[Lit(3, true)], mpq_class(4, 7)));
  CHECK(backbone(circuit).empty());
}

TEST_CASE("counts of many words agree with the binomial coefficients") {
  // Exactly 90 of 200 variables are true, beside a clause of 70 others and 5 free ones.
  constexpr Var kChosen = 90;
  CircuitBuilder builder;
  std::vector<NodeId> exactly(kChosen + 1, kFalse);
  exactly[0] = kTrue;
  for (Var variable = 200; variable >= 1; --variable) {
    for (Var left = kChosen; left <= kChosen; --left) {
      exactly[left] =
          builder.decision(variable, exactly[left], left == 0 ? kFalse : exactly[left - 1]);
    }
  }
  const NodeId root = builder.conjoin({exactly[kChosen], clause_node(builder, 201, 270)});
  const Circuit circuit = std::move(builder).finish(root, {275});
  const auto choose = [](unsigned long n, unsigned long k) {
    mpz_class result;
    mpz_bin_uiui(result.get_mpz_t(), n, k);
    return result;
  };
  const mpz_class rest = 32 * (power(2, 70) - 1);
  const VariableCounts counts = variable_counts(circuit);
  CHECK(counts.models == choose(200, 90) * rest);
  for (Var at = 0; at < 200; ++at) REQUIRE(counts.true_in[at] == choose(199, 89) * rest);
  for (Var at = 200; at < 270; ++at) REQUIRE(counts.true_in[at] == choose(200, 90) * power(2, 74));
  CHECK(counts.true_in[274] * 2 == counts.models);
  AssumptionCounter counter(circuit);
  CHECK(counter.count(std::array{Lit(7, true), Lit(150, false), Lit(230, false)}) ==
        choose(198, 89) * 32 * (power(2, 69) - 1));
  CHECK(counter.count({}) == counts.models);
}

TEST_CASE("each variable's count is the count under that assumption, at any width") {
  Random random(7);
  for (int round = 0; round < 150; ++round) {
    const Var count = between(random, 50, 300);
    CircuitBuilder builder;
    std::vector<NodeId> parts;
    for (Var first = 1, last = 0; first <= count;
         first = last + between(random, 1, 1 + round % 2)) {
      last = std::min<Var>(count, first + between(random, 0, round % 3 == 0 ? 100 : 12));
      std::vector<NodeId> below{kFalse, kTrue, kTrue};
      for (Var variable = last; variable > first; --variable) {
        const auto pick = [&] { return below[random() % below.size()]; };
        below = {builder.decision(variable, pick(), pick()),
                 builder.decision(variable, below[1], pick()),
                 builder.conjoin({builder.literal({variable, random() % 2 == 0}), below[1]})};
      }
      parts.push_back(builder.decision(first, below[0], below[1]));
    }
    const NodeId root = builder.conjoin(parts);
    const Circuit circuit = std::move(builder).finish(root, {count});
    const std::vector<Lit> assumed(round % 4 == 0 ? 1 : 0, Lit(between(random, 1, count), true));
    const VariableCounts counts = variable_counts(circuit, {assumed});
    std::vector<Lit> certain;
    for (Var variable = 1; variable <= count; ++variable) {
      QueryOptions options{assumed};
      options.assumptions.emplace_back(variable, true);
      const mpz_class expected = count_models(circuit, options);
      REQUIRE(counts.true_in[variable - 1] == expected);
      if ((expected == 0) != (expected == counts.models))
        certain.emplace_back(variable, expected != 0);
    }
    REQUIRE(backbone(circuit, {assumed}) == certain);
  }
}

TEST_CASE("weights that cancel keep their digits, past 64 bits and past 512") {
  for (const std::string rest : {"1e-10", "1e-60", "1e-900", "0"}) {
    Weights weights;
    weights.listed[1] = {mpq_class(1, 3), parse_rational(rest) - mpq_class(1, 3)};
    const Circuit anything = CircuitBuilder().finish(kTrue, {.count = 2, .weights = weights});
    CHECK(close(weighted_count(anything), 2 * parse_rational(rest), 1e-15));
    CHECK(close(gradients(anything)[Lit(2, true)], parse_rational(rest), 1e-15));
  }
}

TEST_CASE("an OR of 1,000 variables of chance 1e-30 has chance 1e-27") {
  CircuitBuilder builder;
  std::vector<NodeId> terms;
  for (Var variable = 1; variable <= 1000; ++variable) {
    terms.push_back(builder.literal(Lit(variable, true)));
  }
  const NodeId root = builder.independent_or(terms);
  const mpq_class chance = parse_rational("1e-30");
  const Circuit circuit =
      std::move(builder).finish(root, {.count = 1000, .weights = {{{}, {chance, 1 - chance}}}});
  CHECK(weighted_count(circuit).to_string() == "1e-27");
  CHECK(close(marginals(circuit)[Lit(500, true)], mpq_class(1, 1000)));
}

TEST_CASE("queries refuse what has no answer") {
  Weights weights;
  const Circuit projected = CircuitBuilder().finish(kTrue, {.count = 3, .shown = {{1, 2}}});
  CHECK_THROWS_WITH(count_models(projected, {{Lit(3, true)}}), ContainsSubstring("not shown"));
  CHECK_THROWS_WITH(entails(projected, std::array{Lit(4, false)}), ContainsSubstring("-4"));
  CHECK_THROWS_AS(condition(projected, std::array{Lit(1, true), Lit(1, false)}, {.drop = true}),
                  InputError);
  weights.listed[1] = {0, 0};
  CHECK_THROWS_WITH(Sampler(projected, 0, {.weights = &weights}), ContainsSubstring("weighs 0"));
  weights.listed[1] = {2, -1};
  CHECK_THROWS_WITH(Sampler(projected, 0, {.weights = &weights}), ContainsSubstring("negative"));
  CHECK(Sampler(Circuit(), 0).next() == nullptr);
  const std::atomic<bool> cancelled = true;
  CHECK_THROWS_AS(count_models(projected, {.budget = {.deadline = {}, .cancelled = &cancelled}}),
                  LimitReached);

  CircuitBuilder builder;
  NodeId squared = builder.literal(Lit(1, true));
  for (int times = 0; times < 80; ++times) squared = builder.conjoin({squared, squared});
  const Circuit overlapping = std::move(builder).finish(squared, {1});
  CHECK_THROWS_WITH(count_models(overlapping), ContainsSubstring("not decomposable"));
  CHECK_THROWS_WITH(ModelEnumerator(overlapping).next(), ContainsSubstring("not decomposable"));
}

}  // namespace
}  // namespace tracekc::test
