// The `solve` statement, as one agent runs it.
#pragma once

#include <string>

#include "dynamics/request.h"
#include "dynamics/workspace.h"

namespace gamut::dynamics {

class Solve final : public sim::Command {
 public:
  Solve(sim::Compiler& compiler, const model::Stmt& stmt);

  sim::Flow run(sim::Frame& frame) const override;

  // The two halves of that. For a system of one, neither touches the simulation's workspace.
  Request request(sim::Frame& frame) const;
  Tier carry_out(const Request& request, const sim::Frame& frame, Integration& integration) const;

  // No fault is mild here: to skip a solve would leave its variables halfway.
  ModelError fault_from(const ModelError& error) const;

  const model::Stmt& stmt() const { return stmt_; }
  const std::string& equation() const { return equation_; }
  const SolveFacets& facets() const { return facets_; }
  sim::Profile::Entry& entry_in(sim::Profile& profile, const model::Species& species) const;

 private:
  void warn_if_solved_twice(const System& system, const Request& request) const;
  void run_profiled(sim::Frame& frame, Workspace& workspace, Integration& integration) const;

  const model::Stmt& stmt_;
  std::string equation_;
  SolveFacets facets_;
  std::shared_ptr<SystemCache> cache_;
};

std::string_view text_of(Tier tier);

}  // namespace gamut::dynamics
