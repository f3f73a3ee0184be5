#include "study/study.h"

#include <algorithm>
#include <deque>

#include "base/files.h"
#include "base/number_text.h"
#include "experiment/recording.h"
#include "study/crew.h"
#include "study/journal.h"
#include "study/results.h"
#include "study/supervisor.h"

namespace gamut::study {
namespace {

using Needs = Reach::Needs;
using ModelPointer = std::shared_ptr<const experiment::LoadedModel>;

// Results are taken in order, so this is how far the others can get ahead of a slow run.
constexpr int kJobsAheadAWorker = 64;
constexpr int kMostFaultsShown = 10;
// Few enough digits for a spreadsheet to keep them all.
constexpr double kLargestSeed = 1e15 - 1;

// The experiment has died or paused, which is how a model ends its batch early.
struct Halted {};

Journal::Identity identity_of(const experiment::LoadedModel& model, const StudyOptions& options) {
  Packer texts;
  for (const std::unique_ptr<Source>& source : model.model().sources) texts.text(source->text());
  Packer fixed;
  for (const auto& [name, value] : options.run.parameters) fixed.text(name).text(value);
  Packer varied;
  for (const std::string& option : options.vary) varied.text(option);
  const sim::Settings& settings = options.run.settings;
  return {
      {"the version of gamut", GAMUT_VERSION},
      {"the text of the model", Packer().whole(checksum(texts.bytes)).whole(std::ssize(texts.bytes)).bytes},
      {"its experiment", model.experiment(options.run.experiment).name},
      {"--set", fixed.bytes},
      {"--vary", varied.bytes},
      {"--repeat", std::to_string(options.repeat.value_or(0))},
      {"--steps", std::to_string(options.steps.value_or(-1))},
      {"--until", options.run.until},
      {"--method", settings.method},
      {"--fast-math", settings.fast_math ? "on" : "off"}};
}

// Opens the journal, and settles the seed: that of a study which is resumed is in the journal.
std::unique_ptr<Journal> open_journal(const experiment::LoadedModel& model, StudyOptions& options,
                                      bool& is_resumed) {
  std::optional<double>& seed = options.run.seed;
  std::unique_ptr<Journal> journal;
  if (options.recording.folder.empty()) {
    if (options.resume)
      throw experiment::UsageError("--resume needs the journal, which --no-output leaves out");
  } else {
    journal = std::make_unique<Journal>(options.recording.folder + "/study.journal");
  }
  if (options.resume) {
    const std::optional<double> earlier = journal->resume(identity_of(model, options));
    if (earlier && seed && *seed != *earlier)
      throw experiment::UsageError(fmt::format("cannot resume: that study had the seed {}", *earlier));
    if (earlier) seed = earlier;
    is_resumed = earlier.has_value();
    options.note(earlier
                     ? fmt::format("resuming after {} finished runs", journal->recalled_runs())
                     : "there is no study to resume in " + options.recording.folder + ", so it starts now");
  }
  if (!seed) seed = experiment::random_seed();
  return journal;
}

class Study {
 public:
  Study(const ModelPointer& model, StudyOptions options, experiment::Console& console)
      : options_(std::move(options)),
        console_(console),
        journal_(open_journal(*model, options_, is_resumed_)),
        supervisor_(model, options_, console_),
        programme_(plan()),
        runner_(model, options_, programme_.briefing),
        results_({programme_.briefing.varied, runner_.measure_names(), programme_.method->has_fitness},
                 journal_ ? path_of("results.csv") : "", programme_.raw_path) {
    if (const std::optional<std::int64_t> sets = programme_.method->set_count)
      total_ = *sets * programme_.repeats;
    if (total_ > INT32_MAX) fail("{} runs are too many; the most is {}", *total_, INT32_MAX);
    begin_journal(*model);
    hire_crew();
  }

  StudyResult carry_out() {
    try {
      supervisor_.finish_own_simulations(runner_);
      supervisor_.rehearse(false);
      programme_.method->carry_out([this](auto count, const auto& setting_of, const auto& take) {
        try_sets(count, setting_of, take);
      });
    } catch (const sim::Interrupted&) {
      result_.was_interrupted = true;
    } catch (const Halted&) {
      options_.note("the experiment ended the study");
    }
    crew_.reset();
    supervisor_.rehearse(false);
    conclude();
    return result_;
  }

 private:
  // A set whose runs are not all in yet.
  struct OpenSet {
    Setting setting;
    std::string packed;
    std::vector<Cell> cells;
  };

  std::string path_of(const std::string& name) const { return options_.recording.folder + "/" + name; }
  Needs needs() const { return supervisor_.reach().needs; }

  // An `init` that has been run once may have begun the very files that the study has added to since.
  Programme plan() {
    supervisor_.rehearse(is_resumed_);
    return supervisor_.plan();
  }

  void begin_journal(const experiment::LoadedModel& model) {
    if (!journal_) return;
    if (!is_resumed_ && journal_->is_unfinished()) {
      journal_->copy_to(path_of("study.journal.old"));
      options_.note("starting anew; the journal of an unfinished study is kept as " +
                    path_of("study.journal.old"));
    }
    journal_->begin(identity_of(model, options_), *options_.run.seed);
    if (is_resumed_ && !supervisor_.reach().travels() && reruns(0) && journal_->closed_sets() > 0)
      options_.note(
          "the experiment keeps track of whole simulations, so finished runs are run again, in silence");
  }

  void hire_crew() {
    const bool is_shared = supervisor_.reach().travels() && programme_.is_parallel;
    if (options_.cluster != nullptr && !is_shared)
      options_.note(
          "only the first rank runs this study: its experiment needs whole simulations, or is not parallel");
    if (needs() == Needs::experiment) {
      if (options_.run.settings.threads > 1)
        options_.note("the simulations use their experiment, so they run one after another");
      return;
    }
    Cluster* const cluster = is_shared ? options_.cluster : nullptr;
    if (cluster != nullptr) brief_ranks(*cluster, programme_.briefing);
    const int threads = options_.run.settings.threads;
    const bool is_serial = !programme_.is_parallel || total_ == 1;
    crew_.emplace(runner_, is_serial ? 1 : threads, is_serial ? threads : 1, cluster,
                  [this](const Job& job) { record(job); });
  }

  void record(const Job& job) {
    if (journal_ && !job.is_rehearsal) journal_->add(job);
  }

  // Whether a finished run of that set must be run again, because the journal cannot stand in for it.
  bool reruns(std::int64_t set) const {
    const Reach& reach = supervisor_.reach();
    return !reach.travels() && (reach.has_memory || set >= journal_->closed_sets());
  }

  void try_sets(std::int64_t count, const std::function<Setting(std::int64_t)>& setting_of,
                const std::function<void(const SetResult&)>& take) {
    const int repeats = programme_.repeats;
    const int workers = crew_ ? crew_->size() : 1;
    const std::int64_t window =
        !crew_ ? 1 : workers * std::int64_t{needs() == Needs::agents ? 2 : kJobsAheadAWorker};
    std::int64_t added = 0;
    supervisor_.run().session().poll();
    while (added < count * repeats || !jobs_.empty()) {
      for (; added < count * repeats && std::ssize(jobs_) < window; ++added) {
        if (added % repeats == 0) open_sets_.push_back(open_set(setting_of(added / repeats)));
        add_job();
      }
      if (!jobs_.front()->is_done) {
        if (!jobs_.front()->is_rehearsal) jobs_.front()->transcript.pass_on(console_);
        crew_->wait();
      }
      while (!jobs_.empty() && jobs_.front()->is_done) take_job(take);
      supervisor_.run().session().poll();
      options_.progress(result_.runs, total_);
    }
  }

  OpenSet open_set(Setting setting) const {
    OpenSet set{std::move(setting), {}, {}};
    for (std::size_t i = 0; i < set.setting.size(); ++i) {
      set.cells.push_back(Cell::of(set.setting[i]));
      if (!set.setting[i].is_nil())
        set.packed += Packer().text(programme_.briefing.varied[i]).value(set.setting[i]).bytes;
    }
    return set;
  }

  void add_job() {
    Job& job = *jobs_.emplace_back(std::make_unique<Job>());
    job.run = result_.runs + std::ssize(jobs_) - 1;
    job.seed = programme_.kept_seeds.empty() ? std::floor(programme_.seeds.between(1.0, kLargestSeed))
                                             : programme_.kept_seeds[job.run % programme_.repeats];
    job.parameters = open_sets_.back().packed;
    if (std::optional<Outcome> recalled = journal_ ? journal_->recall(job) : std::nullopt) {
      job.is_rehearsal = true;
      job.is_done = !reruns(job.run / programme_.repeats);
      if (job.is_done) job.outcome = *std::move(recalled);
    }
    if (job.is_done) return;
    if (crew_) return crew_->add(job);
    if (job.run % programme_.repeats == 0)
      supervisor_.open_set(programme_.method->varied, open_sets_.back().setting);
    supervisor_.rehearse(job.is_rehearsal);
    runner_.perform_in(supervisor_.run(), job);
    supervisor_.rehearse(false);
    record(job);
    job.is_done = true;
  }

  void take_job(const std::function<void(const SetResult&)>& take) {
    std::unique_ptr<Job> job = std::move(jobs_.front());
    jobs_.pop_front();
    const std::int64_t set = job->run / programme_.repeats;
    const auto repeat = static_cast<int>(job->run % programme_.repeats);
    const double seed = job->seed;
    console_.is_muted = job->is_rehearsal;
    job->transcript.pass_on(console_);
    console_.is_muted = false;
    results_.add(*job, set, repeat, open_sets_.front().cells);
    ++result_.runs;
    tally(*job);
    note_if_seed_recurs(*job, repeat);
    if (needs() == Needs::values || needs() == Needs::agents) {
      if (repeat == 0) supervisor_.open_set(programme_.method->varied, open_sets_.front().setting);
      supervisor_.take_simulation(runner_, std::move(job), programme_.briefing.keeps_simulations);
    }
    if (repeat + 1 < programme_.repeats) return;
    SetResult result{std::exchange(fitnesses_, {}), {}};
    for (const Moments& measure : measures_) result.means.push_back(measure.mean());
    std::ranges::fill(measures_, Moments());
    take(result);
    if (needs() != Needs::nothing) close_set(set, seed, !result.fitnesses.empty());
    open_sets_.pop_front();
  }

  void tally(const Job& job) {
    const Outcome& outcome = job.outcome;
    if (outcome.fault) return report(*outcome.fault, fmt::format("run {}, seed {}", job.run, outcome.seed));
    cycles_ += outcome.cycles;
    fitnesses_.push_back(outcome.fitness);
    for (std::size_t i = 0; i < measures_.size(); ++i) measures_[i].add(outcome.cells[i].number);
    if (outcome.was_capped && !std::exchange(has_capped_, true))
      options_.note("runs stop after 1,000 cycles; 'until:', --steps or --until sets another end");
  }

  void note_if_seed_recurs(const Job& job, int repeat) {
    const double seed = job.outcome.seed;
    if (std::exchange(last_seed_, seed) == seed && repeat > 0 && !std::exchange(has_seed_recurred_, true))
      options_.note(
          fmt::format("'seed' is fixed at {}, so the repeats of a set draw the same numbers", seed));
  }

  void report(Diagnostic fault, const std::string& whose) {
    if (++result_.faults > kMostFaultsShown) return;
    const std::string values = described(programme_.briefing.varied, open_sets_.front().cells);
    fault.message += fmt::format(" [{}{}{}]", whose, values.empty() ? "" : ", ", values);
    console_.report(fault);
    if (result_.faults == kMostFaultsShown) options_.note("further failures are counted, and not shown");
  }

  void close_set(std::int64_t set, double seed, bool has_simulations) {
    const bool was_closed = journal_ && set < journal_->closed_sets();
    const bool is_absent = was_closed && !supervisor_.reach().travels() && !reruns(set);
    supervisor_.rehearse(was_closed);
    bool goes_on = true;
    try {
      goes_on = supervisor_.close_set(seed, has_simulations && !is_absent);
    } catch (const ModelError& error) {
      supervisor_.rehearse(false);
      report(error.diagnostic(), fmt::format("the experiment, after set {}", set));
    }
    supervisor_.rehearse(false);
    if (!goes_on) throw Halted();
    if (journal_ && !was_closed) journal_->close_set(set);
  }

  output::RunSummary summary(const Findings& findings) {
    output::RunSummary summary = experiment::summary_of(supervisor_.run());
    summary.cycles = static_cast<int>(std::min<std::int64_t>(cycles_, INT32_MAX));
    summary.facts = {{"Method", programme_.method_name},
                     {"Runs", std::to_string(result_.runs)},
                     {"Repeats", std::to_string(programme_.repeats)}};
    for (const auto& [name, text] : options_.run.parameters) summary.parameters.push_back({name, name, text});
    if (result_.faults > 0) {
      summary.status = "failed";
      summary.problem = fmt::format("There were {} failures in {} runs. ", result_.faults, result_.runs);
    }
    if (result_.was_interrupted) {
      summary.status = "interrupted";
      summary.problem += "The study was interrupted; --resume goes on with it.";
    }
    summary.sections = findings.sections;
    for (output::Section& section : summary.sections) {
      for (output::Block& block : section.blocks) {
        if (auto* table = std::get_if<output::Table>(&block)) *table = rounded(*table);
      }
    }
    for (output::Section& section : results_.sections()) summary.sections.push_back(std::move(section));
    return summary;
  }

  void conclude() {
    results_.flush();
    const Findings findings = programme_.method->findings();
    if (!findings.summary.empty()) options_.note(findings.summary);
    if (!findings.file_name.empty()) {
      if (journal_) write_table(path_of(findings.file_name), findings.table);
      if (!programme_.findings_path.empty() && !result_.was_interrupted)
        write_table(programme_.findings_path, findings.table);
    }
    if (!journal_) return;
    result_.report = supervisor_.write_results(summary(findings));
    if (!result_.was_interrupted) journal_->finish();
  }

  StudyOptions options_;
  StudyConsole console_;
  bool is_resumed_ = false;
  std::unique_ptr<Journal> journal_;
  Supervisor supervisor_;
  Programme programme_;
  Runner runner_;
  Results results_;
  std::optional<std::int64_t> total_;
  StudyResult result_;
  std::int64_t cycles_ = 0;
  bool has_capped_ = false;
  double last_seed_ = 0;
  bool has_seed_recurred_ = false;

  // Of the set whose runs are being taken.
  std::vector<double> fitnesses_;
  std::vector<Moments> measures_{runner_.measure_names().size()};

  std::deque<OpenSet> open_sets_;
  std::deque<std::unique_ptr<Job>> jobs_;  // added and not yet taken, in order
  std::optional<Crew> crew_;               // last, since its threads use the rest
};

}  // namespace

StudyResult run_study(const ModelPointer& model, StudyOptions options, experiment::Console& console) {
  const std::unique_ptr<Cluster, void (*)(Cluster*)> ranks(options.cluster,
                                                           [](Cluster* cluster) { dismiss_ranks(*cluster); });
  return Study(model, std::move(options), console).carry_out();
}

}  // namespace gamut::study
