// What all layers have in common, and those that are made of `draw` statements and aspects.
#include <algorithm>
#include <cmath>

#include "output/statements/drawing.h"
#include "sim/program.h"
#include "sim/shape.h"

namespace gamut::output {
namespace {

using model::StatementRule;
using model::Stmt;
using space::Geometry;

// A trace forgets its oldest marks beyond these, and starts anew if its shapes grow too many.
constexpr std::size_t kMostTracedMarks = 200'000;
constexpr std::size_t kMostTracedVertices = 4'000'000;

// As in GAMA, a length of at most 1 is a share of the world.
double in_world(double length, double whole) { return std::abs(length) <= 1 ? length * whole : length; }

Geometry rectangle(double left, double top, double width, double height) {
  return Geometry::polygon(
      {{left, top, 0}, {left + width, top, 0}, {left + width, top + height, 0}, {left, top + height, 0}});
}

class LayerCommand final : public sim::Command {
 public:
  LayerCommand(sim::Compiler& compiler, const Stmt& stmt, const sim::Command& content)
      : settings_(compiler, stmt),
        trace_(settings_["trace"]),
        content_(content),
        name_(written_name(stmt, stmt.rule->facets.front().name)),
        is_overlay_(stmt.is("overlay")) {}

  sim::Flow run(Frame& frame) const override {
    Drawing& drawing = *screen_of(frame).drawing;
    // A layer inside another, for the members of each of its agents, is part of that one.
    if (drawing.pen != nullptr) return content_.run(frame);
    if (drawing.is_gathering) {
      if (trace_) extend_trace(frame, drawing, drawing.log.layers[this]);
      return sim::Flow::next;
    }
    drawing.has_layers = true;
    if (!settings_["visible"].flag(frame, true)) return sim::Flow::next;
    LayerLog& log = drawing.log.layers[this];
    if (!log.drawn || settings_["refresh"].flag(frame, true)) draw(frame, drawing, log);
    drawing.scene.layers.push_back(log.drawn);
    drawing.agents.push_back(log.agents);
    return sim::Flow::next;
  }

 private:
  void run_content(Frame& frame, Drawing& drawing, Pen& pen) const {
    drawing.pen = &pen;
    content_.run(frame);
    drawing.pen = nullptr;
  }

  void extend_trace(Frame& frame, Drawing& drawing, LayerLog& log) const {
    const Value trace = trace_.value(frame);
    const std::size_t refreshes = trace.is_number()     ? std::max(sim::to_int(trace), 0)
                                  : sim::to_bool(trace) ? kMostTracedMarks
                                                        : 0;
    if (refreshes == 0 || !log.tracing || log.tracing->builder.layer.vertices.size() > kMostTracedVertices) {
      log.tracing = refreshes > 0 ? std::make_unique<Pen>(drawing.pixel()) : nullptr;
      log.trace_lengths.clear();
    }
    if (!log.tracing) return;
    Pen& pen = *log.tracing;
    std::vector<Mark>& marks = pen.builder.layer.marks;
    const std::size_t before = marks.size();
    pen.agents.clear();
    pen.builder.layer.labels.clear();
    run_content(frame, drawing, pen);
    log.trace_lengths.push_back(marks.size() - before);
    while (log.trace_lengths.size() > 1 &&
           (log.trace_lengths.size() > refreshes + 1 || marks.size() > kMostTracedMarks)) {
      marks.erase(marks.begin(), marks.begin() + static_cast<std::ptrdiff_t>(log.trace_lengths.front()));
      log.trace_lengths.pop_front();
    }
  }

  Layer traced(Frame& frame, const LayerLog& log) const {
    Layer layer = log.tracing->builder.layer;
    const bool fades = settings_["fading"].flag(frame, false);
    auto mark = layer.marks.begin();
    for (std::size_t age = 0; age + 1 < log.trace_lengths.size(); ++age) {
      const double opacity =
          fades ? static_cast<double>(age + 1) / static_cast<double>(log.trace_lengths.size()) : 1;
      for (std::size_t count = 0; count < log.trace_lengths[age]; ++count, ++mark) {
        mark->fill = mark->fill.faded(opacity);
        mark->border = mark->border.faded(opacity);
        mark->agent = -1;
      }
    }
    return layer;
  }

  void draw(Frame& frame, Drawing& drawing, LayerLog& log) const {
    const Scene& scene = drawing.scene;
    const Point position = settings_["position"].point(frame).value_or(Point{0, 0, 0});
    const Value size_given = settings_["size"].value(frame);
    const Point size = size_given.is(Kind::point)
                           ? size_given.point()
                           : Point{1, 1, size_given.is_nil() ? 1 : sim::to_float(size_given)};
    const Point extent{in_world(size.x, scene.width), in_world(size.y, scene.height),
                       size.z != 0 ? size.z : 1};
    const double opacity =
        1 - std::clamp(settings_["transparency"].number(frame).value_or(is_overlay_ ? 0.25 : 0), 0.0, 1.0);

    Pen pen(drawing.pixel());
    if (is_overlay_) {
      draw_backdrop(frame, pen, rectangle(0, 0, extent.x, extent.y), size_given.is_nil() ? kNoColor : kBlack,
                    opacity);
    } else {
      draw_backdrop(frame, pen, rectangle(0, 0, scene.width, scene.height), kNoColor, 1);
    }
    if (!log.tracing) run_content(frame, drawing, pen);
    Layer layer = log.tracing ? traced(frame, log) : std::move(pen.builder.layer);
    log.agents = std::make_shared<std::vector<sim::Ref<sim::Agent>>>(log.tracing ? log.tracing->agents
                                                                                 : std::move(pen.agents));

    layer.name = name_;
    layer.on_screen = is_overlay_;
    layer.selectable = !log.agents->empty() && settings_["selectable"].flag(frame, true);
    layer.opacity = is_overlay_ ? 1 : static_cast<float>(opacity);
    layer.degrees = static_cast<float>(settings_["rotate"].number(frame).value_or(0));
    const Point offset{in_world(position.x, scene.width), in_world(position.y, scene.height),
                       in_world(position.z, std::max(scene.width, scene.height))};
    layer.offset = vertex_of(is_overlay_ ? offset / drawing.pixel() : offset);
    layer.scale = vertex_of(is_overlay_ ? Point{1, 1, 1} / drawing.pixel()
                                        : Point{extent.x / scene.width, extent.y / scene.height, extent.z});
    log.drawn = std::make_shared<const Layer>(std::move(layer));
  }

  void draw_backdrop(Frame& frame, Pen& pen, const Geometry& area, Color otherwise, double opacity) const {
    if (!is_overlay_ && !settings_["background"]) return;
    const Color fill = settings_["background"].color(frame).value_or(otherwise);
    pen.builder.add(area, {.lit = false}, fill.faded(opacity),
                    settings_["border"].color(frame).value_or(kNoColor), -1);
  }

  Settings settings_;
  Setting trace_;
  const sim::Command& content_;
  std::string name_;
  bool is_overlay_;
};

// Draws each agent of a `species` or an `agents` layer.
class AgentsCommand final : public sim::Command {
 public:
  AgentsCommand(sim::Compiler& compiler, const Stmt& stmt, std::string_view facet)
      : agents_(compiler, stmt, facet),
        aspect_(stmt.find("aspect")),
        body_(compiler, stmt),
        has_body_(!stmt.body.empty()) {
    has_own_aspect_ = std::any_of(stmt.body.begin(), stmt.body.end(),
                                  [](const Stmt& inner) { return !inner.is("species"); });
  }

  sim::Flow run(Frame& frame) const override {
    Pen& pen = *screen_of(frame).drawing->pen;
    const model::Species* species = nullptr;
    const sim::Routine* aspect = nullptr;
    for (const Value item : sim::Items(agents_.value(frame))) {
      auto* agent = item.as<sim::Agent>();
      if (agent == nullptr || agent->is_dead()) continue;
      if (&agent->species() != species) aspect = aspect_of(frame, agent->species());
      species = &agent->species();
      pen.agent = static_cast<int>(pen.agents.size());
      pen.agents.emplace_back(agent);
      if (aspect != nullptr) {
        (*aspect)(frame.as(*agent));
      } else if (!has_own_aspect_) {
        draw_plainly(frame, *agent);
      }
      if (has_body_) body_.run(frame, sim::Items(sim::make<sim::List>(std::vector{item})));
    }
    return sim::Flow::next;
  }

 private:
  const sim::Routine* aspect_of(Frame& frame, const model::Species& species) const {
    if (has_own_aspect_ && aspect_ == nullptr) return nullptr;
    const std::string name = aspect_ != nullptr ? aspect_->text : "default";
    const model::Routine* aspect = species.member("aspect", name);
    if (aspect == nullptr && name != "default") {
      frame.simulation->session().warn(
          aspect_->span,
          fmt::format("'{}' has no aspect named '{}'; its default one is drawn", species.name, name));
    }
    if (aspect == nullptr) aspect = species.member("aspect", "default");
    if (aspect == nullptr) aspect = species.member("aspect", "");
    return aspect != nullptr ? &frame.simulation->program().code(*aspect) : nullptr;
  }

  Setting agents_;
  const model::Expr* aspect_;
  sim::RemoteBody body_;
  bool has_body_;
  bool has_own_aspect_ = false;
};

sim::Command& compile_agents(sim::Compiler& compiler, const Stmt& stmt) {
  return layer_command(
      compiler, stmt, compiler.make<AgentsCommand>(compiler, stmt, stmt.is("species") ? "species" : "value"));
}

sim::Command& compile_graphics(sim::Compiler& compiler, const Stmt& stmt) {
  return layer_command(compiler, stmt, compiler.block(stmt.body));
}

// A picture that covers the world, or the shapes of a GIS file.
sim::Command& compile_image(sim::Compiler& compiler, const Stmt& stmt) {
  return layer_command(compiler, stmt, compiler.command([settings = Settings(compiler, stmt)](Frame& frame) {
    const Drawing& drawing = *screen_of(frame).drawing;
    LayerBuilder& builder = drawing.pen->builder;
    if (const Value file = settings["gis"].value(frame); !file.is_nil()) {
      const Color color = settings["color"].color(frame).value_or(Color{255, 255, 0});
      for (const Value shape : sim::Items(sim::cast(frame, file, Kind::file)))
        builder.add(sim::geometry_of(shape), {}, color, kBlack, -1);
    } else if (const auto image = image_of(frame, settings["name"].value(frame))) {
      builder.add(rectangle(0, 0, drawing.scene.width, drawing.scene.height), {.image = image}, kWhite,
                  kNoColor, -1);
    }
  }));
}

}  // namespace

sim::Command& layer_command(sim::Compiler& compiler, const Stmt& stmt, const sim::Command& content) {
  return compiler.make<LayerCommand>(compiler, stmt, content);
}

void declare_layers(sim::Library& library) {
  static const std::string kPlaced =
      "position: point, size: point, rotate: float, transparency: float, visible: bool, refresh: bool";
  static const std::string kTraced = kPlaced + ", trace: unknown, fading: bool";
  static const std::string kSpecies = "species species!: unknown, aspect: word, selectable: bool, " + kTraced;
  static const std::string kAgents =
      "agents name: label, value!: unknown, aspect: word, selectable: bool, focus: cosmetic, " + kTraced;
  static const std::string kGraphics = "graphics name: label, background: rgb, border: rgb, " + kTraced;
  static const std::string kImage = "image name: unknown, gis: unknown, color: rgb, " + kPlaced;

  StatementRule& species = in_display(
      library.statement(kSpecies, sim::kPure, "A layer of the agents of a species.", compile_agents));
  species.body = StatementRule::Body::remote;
  species.remote_facets = {"species"};
  StatementRule& agents =
      in_display(library.statement(kAgents, sim::kPure, "A layer of any agents.", compile_agents));
  agents.body = StatementRule::Body::remote;
  agents.remote_facets = {"value"};
  in_display(library.statement(kImage, sim::kPure, "A layer of a picture, or of a GIS file's shapes.",
                               compile_image));
  in_display(
      library.statement(kGraphics, sim::kPure, "A layer of whatever its statements draw.", compile_graphics))
      .body = StatementRule::Body::optional;
  in_display(
      library.statement(
          "overlay -, position: point, size: point, background: rgb, border: rgb, transparency: float, "
          "visible: bool, rounded: cosmetic, color: cosmetic",
          sim::kPure, "A layer that stays in place on the screen, such as a legend.", compile_graphics))
      .body = StatementRule::Body::optional;

  StatementRule& aspect =
      library.statement("aspect name: word", sim::kPure, "A way to draw the agents of a species.",
                        [](sim::Compiler& compiler, const Stmt& stmt) -> sim::Command& {
                          return compiler.command(
                              [&body = compiler.block(stmt.body)](Frame& frame) { return body.run(frame); });
                        });
  aspect.body = StatementRule::Body::optional;
  aspect.places = StatementRule::kInSpecies;
}

}  // namespace gamut::output
