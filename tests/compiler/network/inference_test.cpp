#include <algorithm>
#include <cmath>

#include "circuit/base/error.hpp"
#include "compiler/network/compile_network.hpp"
#include "compiler/network/constraints.hpp"
#include "compiler/network/encoding.hpp"
#include "compiler/network/shape.hpp"
#include "compiler/network/tables/infer.hpp"
#include "compiler/network/tables/propagation.hpp"
#include "query/count.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/networks.hpp"

namespace tracekc::test {
namespace {

Approx near(double value) { return Approx(value).epsilon(1e-11).scale(0); }

bool agrees(const std::vector<State>& assignment, const Evidence& evidence) {
  return std::ranges::all_of(evidence, [&](const Observation& observation) {
    return assignment[observation.variable] == observation.state;
  });
}

Evidence random_evidence(Random& random, const Network& network) {
  Evidence evidence;
  for (VariableId id = 0; id < network.num_variables(); ++id) {
    if (between(random, 0, 4) > 0) continue;
    evidence.push_back({id, between(random, 0, network.variables[id].size - 1)});
  }
  return evidence;
}

/// The weight of the models, where the states that `evidence` rules out have weight 0. It takes the
/// circuit to be smooth, and gives wrong sums where it is not.
double circuit_weight(const Circuit& circuit, const Network& network, const Evidence& evidence) {
  Weights weights = *circuit.variables().weights;
  const std::vector<std::uint32_t> offsets = state_offsets(network.variables);
  for (const auto& [variable, state] : evidence) {
    weights.listed[offsets[variable] + state + 1].negative = 0;
  }
  std::vector<double> values = {0, 1};
  for (NodeId node = 2; node < circuit.num_nodes(); ++node) {
    const auto weight = [&](Lit literal) { return weights.of(literal).get_d(); };
    double value = circuit.kind(node) == Kind::Literal ? weight(circuit.literal(node)) : 1;
    for (const NodeId child : circuit.children(node)) value *= values[child];
    if (circuit.kind(node) == Kind::Decision) {
      value = weight(circuit.literal(node)) * values[circuit.high(node)] +
              weight(~circuit.literal(node)) * values[circuit.low(node)];
    }
    values.push_back(value);
  }
  return values[circuit.root()];
}

/// A cause of two states with `count` observed signs: half are 1e5 to 1 for it, then half against.
Network evenly_torn(VariableId count) {
  Network network{{{"cause", 2}}, {{{0}, {0.25, 0.75}}}};
  for (VariableId sign = 0; sign < count; ++sign) {
    network.factors.push_back({{0}, {1e-5, 1}});
    if (2 * sign < count) network.factors.back().values = {1, 1e-5};
  }
  return network;
}

TEST_CASE("tables agree with enumeration on every task") {
  Random random(1);
  for (int round = 0; round < 400; ++round) {
    const Network network = random_network(random, between(random, 0, 11), between(random, 0, 14));
    const Evidence evidence = random_evidence(random, network);
    const Enumerated truth =
        enumerate(network, [&](const auto& states) { return agrees(states, evidence); });
    TableOptions options;
    if (round % 2 == 0) options.order = random_order(random, network.num_variables());
    if (round % 4 == 0) options.order.resize(options.order.size() / 2);
    const auto infer = [&](InferenceTask task) {
      return infer_by_tables(network, task, evidence, options);
    };

    REQUIRE(infer(InferenceTask::Probability).value.to_double() == near(truth.sum));
    const NetworkAnswer posterior = infer(InferenceTask::Marginals);
    const NetworkAnswer best = infer(InferenceTask::Explanation);
    REQUIRE(posterior.value.to_double() == near(truth.sum));
    REQUIRE(best.value.to_double() == near(truth.max));
    if (truth.sum == 0) continue;
    for (std::size_t i = 0; i < truth.sums.size(); ++i) {
      REQUIRE(posterior.marginals.at(i) == near(truth.sums[i] / truth.sum));
    }
    REQUIRE(agrees(best.assignment, evidence));
    REQUIRE(weight_of(network, best.assignment) == near(truth.max));
  }
}

TEST_CASE("clusters of many blocks agree with enumeration in each semiring") {
  Random random(2);
  for (int round = 0; round < 12; ++round) {
    Network network = random_network(random, 10, 45);
    for (Factor& factor : network.factors) std::ranges::replace(factor.values, 0.0, 0.9);
    network.variables.push_back({"wide", 20});
    for (VariableId id = 0; id < 10; ++id) {
      Factor& factor = network.factors.emplace_back(Factor{{id, 10}, {}});
      while (static_cast<double>(factor.values.size()) < network.table_size(factor.scope)) {
        factor.values.push_back(between(random, 0, 9));
      }
    }
    const Enumerated truth = enumerate(network);
    const std::vector<VariableId> order = random_order(random, 11);
    const ClusterTree tree =
        round % 2 == 0 ? bucket_tree(network, order) : join_tree(network, order);

    Propagation<SumProduct<Real>> sums(network, tree);
    REQUIRE(sums.collect().values[0].to_double() == near(truth.sum));
    std::size_t state = 0;
    for (const auto& marginal : sums.distribute()) {
      for (const Real sum : marginal.values) REQUIRE(sum.to_double() == near(truth.sums[state++]));
    }
    Propagation<MaxProduct<Real>> products(network, tree);
    REQUIRE(products.collect().values[0].to_double() == near(truth.max));
    REQUIRE(weight_of(network, products.best_assignment()) == near(truth.max));
    REQUIRE(std::pow(10, Propagation<MaxSum>(network, tree).eliminate().values[0]) ==
            near(truth.max));
  }
}

TEST_CASE("a state that falls below the doubles on the way still wins") {
  const NetworkAnswer answer = infer_by_tables(evenly_torn(400), InferenceTask::Marginals);
  CHECK(answer.value.log10() == near(-1000));
  CHECK(answer.marginals[0] == near(0.25));
  CHECK(infer_by_tables(evenly_torn(400), InferenceTask::Explanation).assignment[0] == 1);
}

TEST_CASE("a chain of 20,000 variables has Z = 2 (1e100 + 1)^19999 by tables") {
  Network chain;
  for (VariableId id = 0; id < 20'000; ++id) {
    chain.variables.push_back({"", 2});
    if (id > 0) chain.factors.push_back({{id - 1, id}, {1e100, 1, 1, 1e100}});
  }
  CHECK(infer_by_tables(chain, InferenceTask::Marginals).value.log10() ==
        near(1'999'900 + std::log10(2)));
}

TEST_CASE("tables that cannot fit are refused before any is made") {
  Network clique;
  for (VariableId id = 0; id < 70; ++id) {
    clique.variables.push_back({"", 2});
    for (VariableId other = 0; other < id; ++other) {
      clique.factors.push_back({{other, id}, {2, 1, 1, 2}});
    }
  }
  Random random(1);
  const TableOptions options{.order = random_order(random, 70)};
  CHECK_THROWS_AS(infer_by_tables(clique, InferenceTask::Probability, {}, options), LimitReached);
}

TEST_CASE("an order or evidence that does not fit the network is refused") {
  const Network network{{{"a", 2}, {"b", 3}}, {{{0, 1}, {1, 2, 3, 4, 5, 6}}}};
  for (const std::vector<VariableId>& order : {std::vector<VariableId>{0, 0}, {2}, {0, 1, 1}}) {
    CHECK_THROWS_AS(infer_by_tables(network, InferenceTask::Marginals, {}, {order}), InputError);
    CHECK_THROWS_AS(compile_network(network, {order}), InputError);
  }
  for (const Observation seen : {Observation{2, 0}, Observation{0, 2}}) {
    CHECK_THROWS_AS(infer_by_tables(network, InferenceTask::Marginals, {seen}), InputError);
  }
}

TEST_CASE("a CNF as a network has a name of its own for each variable") {
  const Network network = to_network({{.count = 4, .names = {{1, "a"}, {2, "4"}, {3, "a"}}}});
  std::vector<std::string> names(network.variables.size());
  std::ranges::transform(network.variables, names.begin(), &DiscreteVariable::name);
  CHECK(names == std::vector<std::string>{"a", "4", "a#3", "4#4"});
}

TEST_CASE("a CNF as a network has its models, long clauses included") {
  Random random(3);
  for (int round = 0; round < 30; ++round) {
    const Cnf cnf = random_cnf(random, 13, between(random, 0, 8), 1, round % 2 == 0 ? 4 : 24);
    const Network network = to_network(cnf);
    const ClusterTree tree = bucket_tree(network, cheap_order(network, {.max_moves = 0}).order);
    const TruthTable truth = truth_table(cnf);
    REQUIRE(Propagation<SumProduct<mpz_class>>(network, tree).eliminate().values[0] ==
            std::count(truth.begin(), truth.end(), true));
  }
  Cnf wide{{.count = 200}};
  std::vector<Lit> clause;
  for (Var variable = 1; variable <= 200; ++variable) {
    clause.emplace_back(variable, variable % 2 == 0);
  }
  wide.clauses.add(clause);
  wide.variables.weights = Weights{.listed = {}, .unlisted = {mpq_class(1, 4), mpq_class(1, 4)}};
  CHECK(infer_by_tables(to_network(wide), InferenceTask::Probability).value.log10() ==
        near(200 * std::log10(0.5)));
}

TEST_CASE("a mixed network weighs the assignments that satisfy its clauses") {
  Random random(4);
  for (int round = 0; round < 100; ++round) {
    const Network network = random_network(random, 10, 6);
    std::vector<StateClause> clauses(between(random, 1, 3));
    Network mixed = network;
    for (StateClause& clause : clauses) {
      for (std::uint32_t length = between(random, 1, 25); length > 0; --length) {
        const VariableId id = between(random, 0, 9);
        if (network.variables[id].size == 1) continue;
        clause.push_back({id, between(random, 0, network.variables[id].size - 1), length % 9 != 0});
      }
      add_clause(mixed, clause);
    }
    const Enumerated truth = enumerate(network, [&](const std::vector<State>& states) {
      return std::ranges::all_of(clauses, [&](const StateClause& clause) {
        return std::ranges::any_of(clause, [&](const StateLiteral& literal) {
          return (states[literal.variable] == literal.state) == literal.positive;
        });
      });
    });
    REQUIRE(infer_by_tables(mixed, InferenceTask::Probability).value.to_double() ==
            near(truth.sum));
    REQUIRE(infer_by_tables(mixed, InferenceTask::Explanation).value.to_double() ==
            near(truth.max));
  }
}

TEST_CASE("a network's circuit is decomposable and weighs evidence as enumeration does") {
  Random random(5);
  for (int round = 0; round < 400; ++round) {
    // Many factors on few variables make the cache fall back on contexts.
    Network network = random_network(random, between(random, 0, 8),
                                     round % 20 == 0 ? 300 : between(random, 0, 10));
    for (std::size_t i = 10; i < network.factors.size(); ++i) {
      std::ranges::replace(network.factors[i].values, 0.0, 2.0);
    }
    const Circuit circuit =
        compile_network(network, {random_order(random, network.num_variables())});
    REQUIRE(is_decomposable(circuit));
    REQUIRE(encoded_variables(circuit.variables()) == network.variables);
    for (const Evidence& evidence : {Evidence(), random_evidence(random, network)}) {
      const Enumerated truth =
          enumerate(network, [&](const auto& states) { return agrees(states, evidence); });
      REQUIRE(circuit_weight(circuit, network, evidence) == near(truth.sum));
    }
  }
}

TEST_CASE("equal entries keep the search linear where tables are exponential") {
  // Whether any of 16 causes is on decides the one factor.
  Network network;
  Factor any{{}, std::vector<double>(std::size_t{1} << 16U, 0.5)};
  any.values[0] = 0.25;
  for (VariableId id = 0; id < 16; ++id) {
    network.variables.push_back({"", 2});
    any.scope.push_back(id);
  }
  network.factors.push_back(any);
  const std::optional<Circuit> circuit = compile_network_within(network, 4 * 16, {any.scope});
  REQUIRE(circuit);
  CHECK(circuit_weight(*circuit, network, {}) == near(0.5 * 65'535 + 0.25));
  CHECK(!compile_network_within(network, 16, {any.scope}));
  CHECK(to_cnf(network).variables.count == 32 + 17);
}

TEST_CASE("a network's CNF has a model of the right weight for each assignment") {
  Random random(6);
  for (int round = 0; round < 100; ++round) {
    Network network = random_network(random, between(random, 0, 4), between(random, 0, 4));
    const Enumerated truth = enumerate(network);
    Cnf cnf = to_cnf(network);
    REQUIRE(infer_by_tables(to_network(cnf), InferenceTask::Probability).value.to_double() ==
            near(truth.sum));
    cnf.variables.weights.reset();
    REQUIRE(infer_by_tables(to_network(cnf), InferenceTask::Probability).value.to_double() ==
            near(static_cast<double>(truth.solutions)));
  }
}

TEST_CASE("a variable of many states is in exactly one, by fewer clauses than there are pairs") {
  const Network network{{{"wide", 230}}, {{{0}, std::vector<double>(230, 0.5)}}};
  const Cnf cnf = to_cnf(network);
  CHECK(cnf.clauses.size() < 230 * 229 / 2);
  CHECK(count_models(compile(cnf)) == 230);
  CHECK(circuit_weight(compile_network(network), network, {}) == near(115));
}

}  // namespace
}  // namespace tracekc::test
