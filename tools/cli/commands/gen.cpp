#include <memory>
#include <nlohmann/json.hpp>

#include "tools/cli/generators/family.hpp"

namespace tracekc::cli {

#define TRACEKC_FAMILY(name) Family name##_family();
#include "tools/cli/generators/families.inc"
#undef TRACEKC_FAMILY

Action gen_command(Arguments& arguments) {
  arguments.describe(
      "Write an instance of a family of formulas",
      {"tracekc gen h0 --n 8 -o h0.dnf", "tracekc gen qw --n 3 --p 1/100 | tracekc count -",
       "tracekc gen hk --k 2 --n 4 --f 'X0 & (X1 xor X2)' -o f.expr"});
  const std::vector<Family> families = {
#define TRACEKC_FAMILY(name) name##_family(),
#include "tools/cli/generators/families.inc"
#include "tools/cli/usage.hpp"
#undef TRACEKC_FAMILY
  };
  const auto catalogue = std::make_shared<Catalogue>(arguments, "FAMILY", entries_of(families));
  const auto path = std::make_shared<std::string>("-");
  arguments.option("-o,--output", "FILE", path.get(),
                   "Where to write it (default: standard output)");

  return [families, catalogue, path](Console& console) {
    const Settings settings = catalogue->settings();
    check_outputs({{"-o", *path}}, console);
    const Family& family = families[catalogue->chosen()];
    OutputFile file(*path);
    family.write(settings, file.out());
    file.commit();
    if (console.wants_json()) console.print({{"family", family.entry.name}, {"output", *path}});
    return Status::Answered;
  };
}

}  // namespace tracekc::cli
