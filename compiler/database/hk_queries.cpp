#include "compiler/database/hk_queries.hpp"

#include <fmt/core.h>

#include <charconv>

#include "circuit/base/output.hpp"

namespace tracekc::db {

std::string hk_query(std::string_view f, std::uint32_t k) {
  const auto step = [k](std::uint32_t at) -> std::string {
    if (at == 0) return "R(x)";
    return at > k ? "T(y)" : fmt::format("S{}(x,y)", at);
  };
  std::string text;
  for (std::size_t mark = f.find('X'); mark != std::string_view::npos; mark = f.find('X')) {
    std::uint32_t l = 0;
    const auto [stop, error] = std::from_chars(f.data() + mark + 1, f.data() + f.size(), l);
    if (error != std::errc() || l > k) {
      throw InputError(fmt::format("f must be a formula over X0 to X{}", k));
    }
    text += fmt::format("{}({}, {})", f.substr(0, mark), step(l), step(l + 1));
    f.remove_prefix(static_cast<std::size_t>(stop - f.data()));
  }
  return text.append(f);
}

Database hk_database(std::uint32_t k, std::uint32_t n,
                     const std::function<std::string()>& probability, const Budget& budget) {
  Database database;
  const auto add_table = [&](const std::string& name, bool binary) {
    std::string text;
    Output out(text);
    out << (binary ? "x,y,p\n" : "x,p\n");
    for (std::uint32_t i = 1; i <= n; ++i) {
      budget.check();
      for (std::uint32_t j = 1; j <= (binary ? n : 1); ++j) {
        out << i << ',';
        if (binary) out << j << ',';
        out << probability() << '\n';
      }
    }
    out.flush();
    database.read_table(name, Source(name + ".csv", std::move(text)), budget);
  };
  add_table("R", false);
  for (std::uint32_t table = 1; table <= k; ++table) add_table(fmt::format("S{}", table), true);
  add_table("T", false);
  return database;
}

}  // namespace tracekc::db
