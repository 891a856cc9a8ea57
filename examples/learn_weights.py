"""Learns by gradient descent which bicycle each kind of customer orders.

A linear model turns what is known of a customer into a weight for each option, and a bicycle's
probability is in proportion to the product of its options' weights. Only the bicycles that
bicycle.cnf allows have any, so the normalising constant is a weighted count. One batch gives its
logarithm and the gradient of that for all customers at once.
"""

from pathlib import Path

import numpy as np
import numpy.typing as npt

import tracekc

Floats = npt.NDArray[np.float64]

TRAITS = ["anyone", "commuter", "parent", "athlete"]
# The orders are made up from these logarithms of weights, which the learner never sees.
TASTES = {
    "anyone": {"Bell": 1.0, "Electric": -1.0},
    "commuter": {"City": 2.0, "Belt": 1.5, "Electric": 1.5},
    "parent": {"ChildSeat": 3.0, "Steel": 1.0},
    "athlete": {"Road": 2.5, "Carbon": 2.0, "Bell": -2.0},
}


def true_model(circuit: tracekc.Circuit) -> Floats:
    options = circuit.names.values()
    return np.array([[TASTES[trait].get(option, 0.0) for option in options] for trait in TRAITS])


def weights_for(customers: Floats, model: Floats) -> Floats:
    """Of the shape (customers, options, 2). Leaving an option out weighs 1."""
    chosen = np.exp(customers @ model)
    return np.stack([chosen, np.ones_like(chosen)], axis=-1)


def make_orders(circuit: tracekc.Circuit, size: int, seed: int) -> tuple[Floats, Floats]:
    """Each customer's traits and the options that they ordered, as 0 and 1."""
    random = np.random.default_rng(seed)
    customers = (random.random((size, len(TRAITS))) < [1.0, 0.5, 0.3, 0.3]).astype(np.float64)
    literals = [sign * variable for variable in circuit.variables for sign in (1, -1)]
    orders = [
        circuit.sample(1, dict(zip(literals, pairs.flat, strict=True)), seed=random.integers(2**63))
        for pairs in weights_for(customers, true_model(circuit))
    ]
    return customers, (np.concatenate(orders) > 0).astype(np.float64)


def loss_and_gradient(
    tape: tracekc.Tape, model: Floats, customers: Floats, orders: Floats
) -> tuple[float, Floats]:
    """The mean negative log-likelihood of the orders, and its gradient by the model."""
    weights = weights_for(customers, model)
    log_counts, slopes = tape.values_and_gradients(weights, log=True)
    loss = np.mean(log_counts - np.sum(customers @ model * orders, axis=1))
    by_log_weight = slopes[..., 0] * weights[..., 0] - orders
    return float(loss), customers.T @ by_log_weight / len(orders)


def learn(tape: tracekc.Tape, customers: Floats, orders: Floats, steps: int = 300) -> Floats:
    model = np.zeros((len(TRAITS), len(tape.variables)))
    for step in range(steps):
        loss, gradient = loss_and_gradient(tape, model, customers, orders)
        model -= 1.5 * gradient
        if step % 50 == 0:
            print(f"step {step:3}: loss {loss:.4f}")
    return model


def main() -> None:
    circuit = tracekc.compile(Path(__file__).with_name("bicycle.cnf"))
    tape = circuit.tape()
    model = learn(tape, *make_orders(circuit, 2000, seed=1))

    unseen = make_orders(circuit, 2000, seed=2)
    for name, candidate in ("learnt", model), ("true", true_model(circuit)):
        loss, _ = loss_and_gradient(tape, candidate, *unseen)
        print(f"loss of the {name} model on unseen orders: {loss:.4f}")

    commuting_parent = np.array([[1.0, 1.0, 1.0, 0.0]])
    chances = tape.marginals(weights_for(commuting_parent, model))[0, :, 0]
    for option in "City", "Electric", "ChildSeat":
        print(f"a commuting parent orders {option}: {chances[circuit.literal(option) - 1]:.2f}")


if __name__ == "__main__":
    main()
