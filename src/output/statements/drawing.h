// What the statements inside a display work on. They are ordinary commands, so they may stand in
// loops, actions and `ask`; they find the display that is being evaluated through the session.
#pragma once

#include <deque>
#include <map>
#include <memory>
#include <vector>

#include "model/model.h"
#include "output/chart_log.h"
#include "output/data/display.h"
#include "output/layer_builder.h"
#include "output/statements/settings.h"
#include "output/watched.h"

namespace gamut::output {

// A layer while it is drawn.
struct Pen {
  // What a `draw` last made of a shape like `circle(r)`, which the next agent is likely to draw too.
  struct Memo {
    std::vector<double> operands;
    Look look;
    LayerBuilder::Stamp stamp;
    Point offset{};  // of the shape from the agent
  };

  explicit Pen(double pixel) : builder(pixel) {}

  LayerBuilder builder;
  std::vector<sim::Ref<sim::Agent>> agents;
  int agent = -1;
  std::map<const void*, Memo> memos;  // by statement
};

struct LayerLog {
  std::shared_ptr<const Layer> drawn;
  LayerAgents agents;
  // With `trace:` the pen is kept, and this has the number of marks from each refresh.
  std::unique_ptr<Pen> tracing;
  std::deque<std::size_t> trace_lengths;
};

struct KnownImage {
  Value source;  // held so that no other image takes its address
  std::shared_ptr<const Image> image;
};

// What a display keeps from one refresh to the next, by statement.
struct DisplayLog {
  std::map<const void*, LayerLog> layers;
  std::map<const void*, ChartLog> charts;
  std::vector<const ChartLog*> charts_in_order;
  std::optional<Camera> fixed_camera;
  std::map<const void*, Light> fixed_lights;
  std::map<std::string, KnownImage> images;  // by path, or by address
};

struct Listener {
  std::string event;
  sim::Routine routine;
};

// One evaluation of a display. Gathering happens at every refresh, and adds to what accumulates.
// Drawing happens only when someone will see the result.
struct Drawing {
  DisplayLog& log;
  bool is_gathering = false;
  int cycle = 0;
  model::Layout layout{};  // of the routine that is running

  Scene scene{};
  std::string camera_name{};
  std::map<std::string, Light> lights{};
  bool has_layers = false;
  std::vector<LayerAgents> agents{};  // for each of the scene's layers
  std::vector<Listener> listeners{};
  std::vector<Chart> charts{};

  Pen* pen = nullptr;
  ChartLog* chart = nullptr;
  std::optional<Style> chart_style{};

  double pixel() const { return std::max(scene.width, scene.height) / Scene::kPixels; }
};

// An extension of the session.
struct Screen {
  // Makes a drawing the one that statements work on, for as long as it lives.
  class Use {
   public:
    Use(Screen& screen, Drawing& drawing)
        : screen_(screen), before_(std::exchange(screen.drawing, &drawing)) {}
    Use(const Use&) = delete;
    Use& operator=(const Use&) = delete;
    ~Use() { screen_.drawing = before_; }

   private:
    Screen& screen_;
    Drawing* before_;
  };

  Drawing* drawing = nullptr;
  Point pointer{};  // where the user last acted
};

inline Screen& screen_of(const Frame& frame) { return frame.simulation->session().extensions.get<Screen>(); }

// The image that a value is, or names. Null for nil.
std::shared_ptr<const Image> image_of(Frame& frame, const Value& value);
// What an agent that has no aspect looks like.
void draw_plainly(Frame& frame, sim::Agent& agent);
// An empty scene, the size of the world.
Scene world_scene(const Frame& frame);
// Adds an ambient light and one from the north west, unless the model has its own of their names.
std::vector<Light> with_default_lights(std::map<std::string, Light> lights);

void declare_charts(sim::Library& library);
void declare_layers(sim::Library& library);
void declare_rasters(sim::Library& library);
void declare_draw(sim::Library& library);
void declare_viewing(sim::Library& library);

// Declares a statement that stands in a display.
model::StatementRule& in_display(model::StatementRule& rule);
// Makes a layer of `content`, which draws with the drawing's pen. It takes care of the facets that
// all layers have.
sim::Command& layer_command(sim::Compiler& compiler, const model::Stmt& stmt, const sim::Command& content);

}  // namespace gamut::output
