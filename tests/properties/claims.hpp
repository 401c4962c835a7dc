#pragma once

#include "core/support/files.hpp"
#include "properties/checking/verify.hpp"
#include "tests/spectral/examples.hpp"

namespace windermere::testing {

inline TestSetup unit_disk() { return {lie_on(make_disk())}; }

/// A statement whose variables follow from the letters that it uses: `rest` may add keys.
inline Statement claim_of(const std::string& claim, const std::string& variables,
                          const std::string& rest = "") {
  const std::map<char, std::string> kinds{
      {'T', "tau = 'time'"},   {'t', "t = 'time'"},     {'s', "s = 'time'"}, {'k', "k = 'count'"},
      {'p', "p = 'fraction'"}, {'q', "q = 'fraction'"}, {'x', "x = 'bulk'"}, {'y', "y = 'surface'"},
      {'v', "v = 'surface'"},  {'n', "n = 'count'"}};
  std::string text = "claim = '" + claim + "'\n" + rest + "\n[for_all]\n";
  for (const char letter : variables) text += kinds.at(letter) + "\n";
  return read_statement(text, "claim.toml");
}

/// A built-in statement with one piece of its file replaced.
inline Statement edited(const std::string& name, const std::string& from, const std::string& to) {
  std::string text = embedded_statements().at(name);
  return read_statement(text.replace(text.find(from), from.size(), to), name + ".toml");
}

inline Outcome tested(const Statement& statement, const TestSetup& setup = unit_disk(), long cases = 60) {
  return verify({statement}, setup, {.cases = cases * repetitions(1)}).front();
}

struct Neighbour {
  std::string claim;
  std::string variables;
};

/// The false neighbours of the paper's lemmas: on the disk, no C makes one true.
inline std::vector<Neighbour> false_neighbours() {
  return {
      {"norm((flow(tau) - split(tau))*pair(x, y)) <= C*tau^2*(norm(B*y) + norm(B^2*y))", "Txy"},
      {"norm(Q0(tau)*y + tau*T0(tau - p*tau)*D0*S(q*tau)*B*y) <= C*tau^2*(norm(B*y) + norm(B^2*y))", "Tpqy"},
      {"norm(A0^-1*Q0(tau)*y + tau*T0(tau - p*tau)*A0^-1*D0*S(q*tau)*B*y) <= C*tau^(5/2)*(norm(B*y) + "
       "norm(B^2*y))",
       "Tpqy"},
      {"norm(T0(t) - T0(s)) <= C*abs(t - s)", "ts"},
      {"norm((flow(t) - flow(s))*pair(x, y)) <= C*abs(t - s)*(norm(x) + norm(y) + norm(B*y))", "tsxy"},
      {"norm(A0^-1*(Q(t) - Q(s))*y) <= C*abs(t - s)*norm(B*y)", "tsy"}};
}

}  // namespace windermere::testing
