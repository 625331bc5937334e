#include "reader/programs/bindings.hpp"

#include <algorithm>
#include <cstddef>
#include <deque>
#include <functional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "reader/text/token.hpp"

namespace kahan {

namespace {

std::vector<Version> contents_of(Version origin, Tokens value) {
  std::vector<Version> contents{origin};
  value.each([&](const Token& token) { contents.push_back(token.version); });
  return contents;
}

}  // namespace

Bindings::Step::Step(Bindings& bindings, Tokens tokens) : bindings_(bindings) {
  constexpr std::size_t most_levels = 1'500;
  const std::size_t most_work =
      1'000'000 + (tokens.empty() ? 0 : 30 * tokens[0].place.source->text.size());
  bindings.work_ += tokens.size();
  if (!tokens.empty() && (bindings.depth_ > most_levels || bindings.work_ > most_work))
    tokens.place().refuse(
        fmt::format("following this program is past the limit of {} levels or {} steps",
                    most_levels, most_work));
  ++bindings.depth_;
}

Binding& Bindings::now(const Token& name) {
  const auto found = state_.find(key(name));
  return all_[found == state_.end() ? 0 : found->second];
}

Token Bindings::add(Binding binding) {
  const auto version = static_cast<Version>(all_.size());
  if (binding.origin == 0) binding.origin = version;
  if (!binding.is_delayed)
    by_contents_.emplace(contents_of(binding.origin, binding.value), version);
  binding.name.version = version;
  return all_.emplace_back(std::move(binding)).name;
}

void Bindings::forget(const Token& name) {
  if (looked_up_.contains(key(name))) restore(std::move(state_));
}

void Bindings::assign(const Token& name, const Token& meaning) {
  forget(name);
  state_[key(name)] = meaning.version;
  if (meaning.version == 0) state_.erase(key(name));
}

bool Bindings::clear(const Token& name) {
  forget(name);
  return state_.erase(key(name)) > 0;
}

void Bindings::restore(Versions state) {
  state_ = std::move(state);
  current_.clear();
  looked_up_.clear();
}

TokenRow Bindings::replaced(Tokens tokens, const Versions& rules) {
  Copies copies;
  for (const auto& rule : rules) copies[rule.second] = rule.second;
  return substituted(tokens, rules, copies);
}

TokenRow Bindings::substituted(Tokens tokens, const Versions& meanings, Copies& copies) {
  const Step step(*this, tokens);
  TokenRow result = tokens.row();
  for (Token& token : result) {
    if (token.is_group()) token.inside = substituted(token.inside, meanings, copies);
    if (!token.is_name()) continue;
    if (!has_value(token)) {
      looked_up_.insert(key(token));
      const auto found = meanings.find(key(token));
      if (found == meanings.end()) continue;
      token.version = found->second;
      all_[token.version].was_read = true;
    }
    if (in_progress_.contains(token.version)) {
      token = fault_at(token.place, "circular definition of " + token.place.quoted(),
                       "give one of them another name");
    } else if (has_value(token)) {
      token.version = copy_of(token.version, meanings, copies);
    }
  }
  return result;
}

Version Bindings::copy_of(Version version, const Versions& meanings, Copies& copies) {
  if (const auto known = copies.find(version); known != copies.end()) return known->second;
  const Binding& old = all_[version];
  in_progress_.insert(version);
  TokenRow value = old.is_delayed ? evaluate_(old.value) : substituted(old.value, meanings, copies);
  in_progress_.erase(version);
  const auto same = by_contents_.find(contents_of(old.origin, value));
  return copies[version] = same != by_contents_.end() ? same->second
                                                      : add({.name = old.name,
                                                             .value = std::move(value),
                                                             .head = old.head,
                                                             .origin = old.origin})
                                                            .version;
}

void Bindings::reach(Tokens tokens, std::set<Version>& seen,
                     const std::function<void(const Token&)>& visit) {
  for (std::deque<Tokens> pending{tokens}; !pending.empty(); pending.pop_front()) {
    const Step step(*this, pending.front());
    pending.front().each([&](const Token& token) {
      if (!token.is_name()) return;
      visit(token);
      if (has_value(token) && seen.insert(token.version).second)
        pending.emplace_back(of(token).value);
    });
  }
}

bool Bindings::any_value(Tokens tokens, const std::function<bool(const Token&)>& holds) {
  std::set<Version> seen;
  reach(tokens, seen, [](const Token&) {});
  return std::ranges::any_of(
      seen, [&](Version version) { return Tokens(all_[version].value).any(holds); });
}

std::size_t Bindings::fingerprint(Tokens tokens) {
  const Step step(*this, tokens);
  std::string text;
  for (const Token& token : tokens) {
    if (has_value(token) && !fingerprints_.contains(token.version)) {
      const std::size_t of_value = fingerprint(of(token).value);
      fingerprints_[token.version] = of_value;
    }
    text += has_value(token) ? fmt::format("({}) ", fingerprints_[token.version])
                             : fmt::format("{} {} {} ", token.text, token.primes,
                                           token.is_group() ? fingerprint(token.inside) : 0);
  }
  return std::hash<std::string>()(text);
}

}  // namespace kahan
