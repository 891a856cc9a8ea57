#include "tools/cli/width/output.hpp"

#include <fmt/core.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "compiler/structure/annealing.hpp"
#include "compiler/structure/drawing.hpp"
#include "compiler/structure/ordering.hpp"
#include "compiler/structure/pace.hpp"

namespace tracekc::cli {
namespace {

std::string drawing(const std::string& view, const WidthSubject& subject,
                    const EliminationTree& tree) {
  const Shape& shape = subject.shape;
  const VertexNames names = [&](Vertex vertex) { return shape.variables.label(vertex + 1); };
  std::string dot;
  Output out(dot);
  if (view == "graph") {
    write_dot(subject.graph, names, out);
  } else if (view == "branch") {
    write_dot(branch_decomposition(shape.hypergraph, tree.order()), names, out);
  } else if (view == "pseudo") {
    write_dot(PseudoTree(tree), names, out);
  } else {
    write_dot(tree_decomposition(tree), names, out);
  }
  out.flush();
  return dot;
}

nlohmann::ordered_json width_figures(const WidthSubject& subject, const EliminationTree& tree) {
  const Shape& shape = subject.shape;
  nlohmann::ordered_json figures = {{"variables", subject.graph.size()},
                                    {"edges", subject.graph.num_edges()},
                                    {"width", tree.width()},
                                    {"height", height(tree)},
                                    {"bags", tree_decomposition(tree).bags.size()}};
  // The labels of a branch decomposition can take as much room as the clauses times the width.
  if (shape.hypergraph.edges.size() * tree.width() <= 20'000'000) {
    figures["branch_width"] = branch_decomposition(shape.hypergraph, tree.order()).width();
  }
  if (const double entries = table_entries(tree, subject.sizes); std::isfinite(entries)) {
    figures["table_entries"] = fmt::format("{:.15g}", entries);
  }
  if (subject.formula) figures["diversity"] = diversity(*subject.formula, tree.order());
  return figures;
}

}  // namespace

WidthOutput::WidthOutput(const std::string& path, const WidthRequest& request)
    : format_(request.format), draw_(request.draw) {
  for (const char* const ending : {"gr", "order", "dot", "svg", "png", "pdf"}) {
    if (format_.empty() && path.ends_with(std::string(".") + ending)) format_ = ending;
  }
  if (format_.empty()) format_ = "td";
  if (format_ == "td" || format_ == "gr" || format_ == "order") {
    file_.emplace(path);
  } else {
    picture_.emplace(path, format_);
  }
}

void WidthOutput::write(const WidthSubject& subject, const EliminationTree& tree,
                        const Budget& budget) {
  if (picture_) {
    picture_->commit(drawing(draw_, subject, tree), budget);
    return;
  }
  if (format_ == "td") write_tree_decomposition(tree_decomposition(tree), file_->out());
  if (format_ == "gr") write_pace_graph(subject.graph, file_->out());
  if (format_ == "order") write_order(tree.order(), subject.shape, file_->out());
  file_->commit();
}

void print_figures(const WidthSubject& subject, const EliminationTree& tree, Console& console) {
  nlohmann::ordered_json figures = width_figures(subject, tree);
  if (!console.wants_json()) {
    for (const auto& [name, value] : figures.items()) {
      console.out() << name << ' ' << (value.is_string() ? value.get<std::string>() : value.dump())
                    << '\n';
    }
    return;
  }
  nlohmann::ordered_json& ordering = figures["ordering"] = nlohmann::ordered_json::array();
  for (const Vertex vertex : tree.order()) {
    if (subject.shape.numbered) {
      ordering.push_back(vertex + 1);
    } else {
      ordering.push_back(subject.shape.variables.label(vertex + 1));
    }
  }
  console.print(figures);
}

}  // namespace tracekc::cli
