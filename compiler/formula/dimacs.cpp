#include "compiler/formula/dimacs.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "circuit/base/reading.hpp"
#include "compiler/formula/name_comments.hpp"
#include "compiler/formula/part_seal.hpp"
#include "compiler/formula/weight_lines.hpp"

namespace tracekc {
namespace {

bool opens_number(char c) { return (c >= '0' && c <= '9') || c == '-' || c == '+'; }

bool opens_comment(std::string_view word) { return word[0] == 'c' || word[0] == 'C'; }

bool has_w_line(const Source& source) {
  for (Scanner scanner(source); scanner.skip_space(); scanner.skip_line()) {
    if (is_any_of(scanner.word(), {"w"})) return true;
  }
  return false;
}

class DimacsReader {
 public:
  DimacsReader(const Source& source, const Diagnostics& diagnostics)
      : source_(source), diagnostics_(diagnostics), scanner_(source), weights_(scanner_) {}

  std::variant<Cnf, Dnf> read(const DimacsOptions& options) {
    constexpr char kDosEnd = '\x1a';
    while (scanner_.skip_space() && scanner_.peek() != '%' && scanner_.peek() != kDosEnd) {
      if (opens_number(scanner_.peek())) {
        read_literals();
      } else {
        read_other_line();
      }
    }
    if (header_line_ == 0) scanner_.fail("the file has no \"p cnf VARIABLES CLAUSES\" line");
    end_lists();
    Variables variables{count_, names_.names(count_)};
    if (!variables.names.empty()) source_.warn_of_encoding(diagnostics_);
    if (options.project) project(variables);
    weigh(variables);
    if (dnf_) return Dnf{std::move(variables), std::move(lists_)};
    Cnf cnf{std::move(variables), std::move(lists_)};
    if (part_label_) parts::attach_label(cnf, *part_label_, source_.name(), diagnostics_);
    return cnf;
  }

 private:
  [[nodiscard]] const char* list_noun() const { return dnf_ ? "term" : "clause"; }

  void read_literals() {
    if (header_line_ == 0) {
      scanner_.fail("a clause comes before the header; put \"p cnf VARIABLES CLAUSES\" first");
    }
    do {
      const std::int64_t number = scanner_.integer("a literal");
      if (std::abs(number) > count_) {
        scanner_.fail(fmt::format(
            "literal {} is beyond the {} variables in the header; correct the \"p {}\" line",
            number, count_, dnf_ ? "dnf" : "cnf"));
      }
      last_list_line_ = scanner_.line();
      if (number != 0) {
        open_list_.push_back(Lit::from_dimacs(number));
      } else {
        lists_.add(open_list_);
        open_list_.clear();
      }
    } while (scanner_.skip_space() && opens_number(scanner_.peek()));
  }

  void read_other_line() {
    const Scanner start = scanner_;
    const std::string_view word = scanner_.word();
    if (opens_comment(word)) {
      if (word.size() == 1) read_comment();
      scanner_.skip_line();
    } else if (is_any_of(word, {"p"})) {
      read_header();
    } else if (is_any_of(word, {"w"})) {
      weights_.read_w_line();
    } else if (is_any_of(word, {"vp"})) {
      read_shown();
    } else if (is_any_of(word, {"e", "a", "r"})) {
      scanner_.fail(
          "this is a quantified formula (QDIMACS or SSAT), which is not supported; for "
          "existential variables alone, list the others in \"c p show ... 0\"");
    } else if (word == "h") {
      refuse_maxsat();
    } else if (word[0] == 'x' && (word.size() == 1 || opens_number(word[1]))) {
      scanner_.fail("XOR clauses are not supported in DIMACS; encode them as plain clauses");
    } else {
      start.expected(header_line_ == 0 ? "a comment or the \"p cnf\" line" : "a literal");
    }
  }

  [[noreturn]] void refuse_maxsat() const {
    scanner_.fail(
        "this is a MaxSAT file, with weights on clauses, which is not supported; give a "
        "\"p cnf\" file, with any weights on literals");
  }

  void read_header() {
    if (header_line_ != 0) {
      scanner_.fail(fmt::format("a second header, after that on line {}; keep one", header_line_));
    }
    header_line_ = scanner_.line();
    const Scanner at_type = scanner_;
    const std::string_view type = scanner_.word();
    dnf_ = is_any_of(type, {"dnf"});
    wcnf_ = is_any_of(type, {"wcnf", "pwcnf", "wpcnf"});
    if (!dnf_ && !wcnf_ && !is_any_of(type, {"cnf", "pcnf"})) at_type.expected("cnf or dnf");

    const std::int64_t count = scanner_.integer("the number of variables");
    declared_lists_ = scanner_.integer(fmt::format("the number of {}s", list_noun()));
    if (count < 0 || declared_lists_ < 0) scanner_.fail("the header has a negative number");
    if (count > kMaxVariables) {
      scanner_.fail(fmt::format("{} variables are beyond the limit of {}", count, kMaxVariables));
    }
    count_ = static_cast<Var>(count);

    // A third number is the size of the shown set, or in MaxSAT the weight of a hard clause.
    const bool third = !scanner_.at_line_end() && opens_number(scanner_.peek());
    if (third) scanner_.integer("the end of the header");
    if (is_any_of(type, {"wcnf"}) && (third || (task_.empty() && !has_w_line(source_)))) {
      refuse_maxsat();
    }
    if (!scanner_.at_line_end() && !opens_comment(scanner_.remaining())) {
      scanner_.expected("the end of the header");
    }
  }

  void read_comment() {
    const std::string_view first = scanner_.word();
    const bool numbers_follow =
        !scanner_.at_line_end() && (opens_number(scanner_.peek()) || scanner_.peek() == '.');
    if (first.empty()) return;
    if (opens_number(first[0])) {
      names_.add(first, scanner_.rest_of_line());
    } else if (is_any_of(first, {"p"})) {
      const std::string_view second = scanner_.word();
      if (is_any_of(second, {"weight"})) weights_.read_competition_line();
      if (is_any_of(second, {"show"})) read_shown();
    } else if (is_any_of(first, {"t"})) {
      const std::string_view task = scanner_.word();
      if (is_any_of(task, {"mc", "wmc", "pmc", "pwmc", "wpmc"})) task_ = task;
    } else if (first == parts::kLabelKey) {
      part_label_ = scanner_.rest_of_line();
    } else if (numbers_follow) {
      if (is_any_of(first, {"ind"})) read_shown();
      if (is_any_of(first, {"weights"})) weights_.read_table_line();
    }
  }

  void read_shown() {
    if (!shown_) shown_.emplace();
    while (!scanner_.at_line_end()) {
      const std::int64_t number = scanner_.integer("a variable to show");
      if (number == 0) {
        if (!scanner_.at_line_end()) scanner_.expected("the end of the line after 0");
        return;
      }
      if (number < 0) scanner_.fail(fmt::format("{} is no variable; drop the sign", number));
      if (number > largest_shown_) {
        largest_shown_ = number;
        largest_shown_line_ = scanner_.line();
      }
      shown_->push_back(static_cast<Var>(number));
    }
    if (scanner_.at_end()) {
      scanner_.fail("the file ends in the shown set, so it may be cut short; end the line with 0");
    }
  }

  void end_lists() {
    const auto declared = static_cast<std::size_t>(declared_lists_);
    if (!open_list_.empty()) {
      if (lists_.size() + 1 != declared) {
        throw InputError(source_.name(), last_list_line_,
                         fmt::format("{} {} of {} does not end with 0; the file may be cut short",
                                     list_noun(), lists_.size() + 1, declared));
      }
      lists_.add(open_list_);
      if (scanner_.at_end() && scanner_.line() == last_list_line_) {
        diagnostics_.warn(fmt::format(
            "{}: the last {} has no 0 and no line end, so the file may be cut short; end it with 0",
            scanner_.place(), list_noun()));
      }
    }
    if (lists_.size() == declared) return;
    std::string cause;
    if (lists_.size() < declared) {
      cause = "; the file may be cut short";
    } else if (lists_[lists_.size() - 1].empty()) {
      cause = fmt::format("; the 0 on line {} is an empty one", last_list_line_);
    }
    diagnostics_.warn(fmt::format("{}:{}: the header declares {} {}s, but there are {}{}",
                                  source_.name(), header_line_, declared, list_noun(),
                                  lists_.size(), cause));
  }

  [[nodiscard]] bool task_has(std::string_view letters) const {
    return task_.find_first_of(letters) != std::string_view::npos;
  }

  void warn_of_task(const char* what) const {
    diagnostics_.warn(fmt::format("{}: the task is \"{}\", but {}", source_.name(), task_, what));
  }

  void project(Variables& variables) {
    if (!shown_) {
      if (task_has("pP")) warn_of_task("there is no shown set, so all variables count");
      return;
    }
    if (largest_shown_ > count_) {
      throw InputError(source_.name(), largest_shown_line_,
                       fmt::format("variable {} is shown, but the header has only {} variables",
                                   largest_shown_, count_));
    }
    if (!task_.empty() && !task_has("pP")) warn_of_task("there is a shown set, which is used");
    std::ranges::sort(*shown_);
    shown_->erase(std::unique(shown_->begin(), shown_->end()), shown_->end());
    diagnostics_.note(fmt::format("{}: models are projected onto the {} shown variables of {}",
                                  source_.name(), shown_->size(), count_));
    variables.shown = std::move(shown_);
  }

  void weigh(Variables& variables) const {
    if (weights_.empty() && !task_has("wW")) return;
    if (!task_.empty() && !task_has("wW")) warn_of_task("there are weights, which are used");
    variables.weights = weights_.resolve(variables, wcnf_, source_, diagnostics_);
  }

  const Source& source_;
  const Diagnostics& diagnostics_;
  Scanner scanner_;

  /// 0 before the header.
  std::size_t header_line_ = 0;
  bool dnf_ = false;
  bool wcnf_ = false;
  Var count_ = 0;
  std::int64_t declared_lists_ = 0;
  std::string_view task_;
  std::optional<std::string_view> part_label_;

  LiteralLists lists_;
  std::vector<Lit> open_list_;
  std::size_t last_list_line_ = 0;

  NameComments names_;
  WeightLines weights_;
  std::optional<std::vector<Var>> shown_;
  std::int64_t largest_shown_ = 0;
  std::size_t largest_shown_line_ = 0;
};

}  // namespace

bool is_dimacs(const Source& source) {
  for (Scanner scanner(source); scanner.skip_space(); scanner.skip_line()) {
    const std::string_view word = scanner.word();
    if (opens_comment(word) || is_any_of(word, {"w", "vp"})) continue;
    const std::string_view type = scanner.word();
    return is_any_of(word, {"p"}) &&
           is_any_of(type, {"cnf", "dnf", "wcnf", "pcnf", "pwcnf", "wpcnf"});
  }
  return false;
}

std::variant<Cnf, Dnf> read_dimacs(const Source& source, const Diagnostics& diagnostics,
                                   const DimacsOptions& options) {
  return DimacsReader(source, diagnostics).read(options);
}

}  // namespace tracekc
