#include "compiler/database/lifted.hpp"

#include "compiler/database/lifted/plan.hpp"

namespace tracekc::db {

LiftedPlan::LiftedPlan(const Instance& instance, const Budget& budget)
    : instance_(&instance), plan_(std::make_shared<Plan>(make_plan(instance, budget))) {}

const std::string& LiftedPlan::obstacle() const { return plan_->obstacle; }

std::size_t LiftedPlan::num_steps() const { return plan_->steps.size(); }

std::string LiftedPlan::explanation() const { return explain(*plan_, instance_->query()); }

LiftedResult LiftedPlan::evaluate(const Budget& budget) const {
  if (!applies()) throw InputError("lifted inference does not apply: " + obstacle());
  return evaluate_plan(*plan_, *instance_, budget);
}

}  // namespace tracekc::db
