#include "tools/cli/studies/study.hpp"

#include <memory>
#include <nlohmann/json.hpp>

#include "tools/cli/usage.hpp"

namespace tracekc::cli {

#define TRACEKC_STUDY(name) Study name##_study();
#include "tools/cli/studies/studies.inc"
#undef TRACEKC_STUDY

namespace {

struct StudyPaths {
  std::optional<std::string> csv;
  std::optional<std::string> svg;
};

void run_study(const Study& study, const Settings& settings, const StudyPaths& paths,
               Console& console) {
  check_outputs({{"--csv", paths.csv}, {"--svg", paths.svg}}, console);
  std::optional<OutputFile> csv;
  std::optional<OutputFile> svg;
  if (paths.csv) csv.emplace(*paths.csv);
  if (paths.svg) svg.emplace(*paths.svg);

  const Table table = study.run(settings, console);
  console.clear_progress();
  if (csv) {
    write_csv(table, csv->out());
    csv->commit();
  }
  if (svg) {
    write_svg(table, svg->out());
    svg->commit();
  }
  if (console.wants_json()) {
    console.print(table_json(table));
  } else if (paths.csv != "-" && paths.svg != "-") {
    write_text(table, console.out());
  }
}

}  // namespace

Action study_command(Arguments& arguments) {
  arguments.describe("Run one of the papers' experiments, for a table and a plot",
                     {"tracekc study lower-bound --n 8 --csv sizes.csv --svg sizes.svg"});
  const std::vector<Study> studies = {
#define TRACEKC_STUDY(name) name##_study(),
#include "tools/cli/studies/studies.inc"
#undef TRACEKC_STUDY
  };
  const auto catalogue = std::make_shared<Catalogue>(arguments, "NAME", entries_of(studies));
  const auto paths = std::make_shared<StudyPaths>();
  arguments.option("--csv", "FILE", &paths->csv, "Write the table as CSV");
  arguments.option("--svg", "FILE", &paths->svg, "Write the plot");

  return [studies, catalogue, paths](Console& console) {
    run_study(studies[catalogue->chosen()], catalogue->settings(), *paths, console);
    return Status::Answered;
  };
}

}  // namespace tracekc::cli
