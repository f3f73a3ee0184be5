// How a display is looked at and acted on: `light`, `camera`, `rotation`, `event`, and the constants
// that speak of the screen.
#include <algorithm>

#include "output/statements/drawing.h"
#include "sim/place.h"

namespace gamut::output {
namespace {

using model::Stmt;

// With both default lights at this level, the ground has just the colours that it was given.
constexpr Color kDefaultLight{140, 140, 140};
constexpr double kCameraHeight = 1.4;  // in lengths of the world

Light light_of(Frame& frame, const Settings& settings, const std::string& name) {
  Light light{LightKind::direction, kDefaultLight,
              vertex_of(settings["location"].point(frame).value_or(Point{0, 0, 1}))};
  const std::string type = settings["type"].text(frame);
  if (type == "Point light" || type == "point") light.kind = LightKind::point;
  if (type == "Spot light" || type == "spot") light.kind = LightKind::spot;
  if (name == "Ambient light") light.kind = LightKind::ambient;
  const Value intensity = settings["intensity"].value(frame);
  const auto level =
      static_cast<std::uint8_t>(std::clamp(intensity.is_number() ? sim::to_int(intensity) : 0, 0, 255));
  light.color =
      intensity.is_number() ? Color{level, level, level} : color_of(frame, intensity).value_or(kDefaultLight);
  if (!settings["active"].flag(frame, true)) light.color = kBlack;
  if (const auto direction = settings["direction"].point(frame)) light.direction = vertex_of(*direction);
  light.degrees = static_cast<float>(settings["angle"].number(frame).value_or(light.degrees));
  return light;
}

void set_light(Frame& frame, Drawing& drawing, const Settings& settings) {
  const std::string name = settings["name"].text(frame);
  const auto [fixed, is_new] = drawing.log.fixed_lights.try_emplace(&settings);
  if (is_new || settings["dynamic"].flag(frame, true)) fixed->second = light_of(frame, settings, name);
  drawing.lights[name] = fixed->second;
}

// From the target to a camera whose place has a name.
Point viewpoint(std::string_view name, const Scene& scene) {
  const double height = kCameraHeight * std::max(scene.width, scene.height);
  const double rise = name.starts_with("From up") ? height : 0;
  if (name.ends_with("left")) return {-scene.width, 0, rise};
  if (name.ends_with("right")) return {scene.width, 0, rise};
  if (name.ends_with("front")) return {0, scene.height, rise};
  return name == "Isometric" ? Point{height, height, height / 1.2} : Point{0, 0, height};
}

void set_camera(Frame& frame, Drawing& drawing, const Settings& settings) {
  const std::string name = settings["name"].text(frame);
  if (drawing.camera_name.empty() ? drawing.scene.camera && name != "default" : name != drawing.camera_name)
    return;
  std::optional<Camera>& camera = drawing.log.fixed_camera;
  if (!camera || drawing.scene.camera || settings["dynamic"].flag(frame, false)) {
    const Value aim = settings["target"].value(frame);
    const Point target =
        aim.is_nil() ? Point{drawing.scene.width / 2, drawing.scene.height / 2, 0} : sim::to_point(aim);
    const Value place = settings["location"].value(frame);
    Point away = place.is(Kind::point)
                     ? place.point() - target
                     : viewpoint(place.is_nil() ? name : sim::text_of(place), drawing.scene);
    if (const auto distance = settings["distance"].number(frame))
      away = away * (*distance / space::norm(away));
    if (!(space::norm(away) > 0)) return;
    camera = {vertex_of(target + away), vertex_of(target),
              static_cast<float>(std::clamp(settings["lens"].number(frame).value_or(45), 1.0, 170.0))};
  }
  drawing.scene.camera = camera;
  drawing.scene.locked = settings["locked"].flag(frame, drawing.scene.locked);
}

void set_rotation(Frame& frame, Drawing& drawing, const Settings& settings) {
  Scene& scene = drawing.scene;
  const double times = settings["dynamic"].flag(frame, false) ? drawing.cycle : 1;
  scene.turn = Turn::around(vertex_of(settings["axis"].point(frame).value_or(Point{0, 0, 1})),
                            times * settings["angle"].number(frame).value_or(0));
  scene.pivot =
      vertex_of(settings["location"].point(frame).value_or(Point{scene.width / 2, scene.height / 2, 0}));
}

template <void (*kSet)(Frame&, Drawing&, const Settings&)>
sim::Command& compile(sim::Compiler& compiler, const Stmt& stmt) {
  return compiler.command([settings = Settings(compiler, stmt)](Frame& frame) {
    Drawing& drawing = *screen_of(frame).drawing;
    if (!drawing.is_gathering) kSet(frame, drawing, settings);
  });
}

const sim::Command& reaction_of(sim::Compiler& compiler, const Stmt& stmt) {
  const model::Block* action = stmt.block("action");
  return compiler.block(action != nullptr ? *action : stmt.body);
}

sim::Command& compile_user_command(sim::Compiler& compiler, const Stmt& stmt) {
  return compiler.command(
      [when = Setting(compiler, stmt, "when"), &body = reaction_of(compiler, stmt)](Frame& frame) {
        if (when.flag(frame, true)) body.run(frame);
      });
}

sim::Command& compile_event(sim::Compiler& compiler, const Stmt& stmt) {
  const sim::Command& body = reaction_of(compiler, stmt);
  return compiler.command([name = Setting(compiler, stmt, "name"), &body](Frame& frame) {
    Drawing& drawing = *screen_of(frame).drawing;
    if (!drawing.is_gathering) drawing.listeners.push_back({name.text(frame), {&body, drawing.layout}});
  });
}

Scene scene_in_view(const Frame& frame) {
  const Drawing* drawing = screen_of(frame).drawing;
  if (drawing == nullptr) return world_scene(frame);
  Scene scene;
  scene.width = drawing->scene.width;
  scene.height = drawing->scene.height;
  scene.camera = drawing->scene.camera;
  return scene;
}

double pixel_of(const Scene& scene) { return std::max(scene.width, scene.height) / Scene::kPixels; }

Point camera_point(const Frame& frame, bool is_target) {
  const Scene scene = scene_in_view(frame);
  if (!scene.camera)
    return Point{scene.width / 2, scene.height / 2, 0} + (is_target ? Point{} : viewpoint("", scene));
  const Vertex point = is_target ? scene.camera->target : scene.camera->at;
  return {point.x, point.y, point.z};
}

void declare_screen(sim::Library& library) {
  using sim::kReadsWorld;
  library.define("#px|#pixel|#pixels -> float", kReadsWorld,
                 "The length of a pixel in a display, and 1 elsewhere.", [](Frame& frame) {
                   const Drawing* drawing = screen_of(frame).drawing;
                   return drawing != nullptr ? drawing->pixel() : 1.0;
                 });
  library.define("#display_width -> float", kReadsWorld, "The width of a display in pixels.",
                 [](Frame& frame) {
                   const Scene scene = scene_in_view(frame);
                   return scene.width / pixel_of(scene);
                 });
  library.define("#display_height -> float", kReadsWorld, "The height of a display in pixels.",
                 [](Frame& frame) {
                   const Scene scene = scene_in_view(frame);
                   return scene.height / pixel_of(scene);
                 });
  library.define("#user_location|#user_location_in_world -> point", kReadsWorld,
                 "Where in the world the last event happened.",
                 [](Frame& frame) { return screen_of(frame).pointer; });
  library.define("#user_location_in_display -> point", kReadsWorld, "The same in pixels.",
                 [](Frame& frame) { return screen_of(frame).pointer / pixel_of(scene_in_view(frame)); });
  library.define("#camera_location -> point", kReadsWorld, "Where the model has put the camera.",
                 [](Frame& frame) { return camera_point(frame, false); });
  library.define("#camera_target -> point", kReadsWorld, "Where the model has aimed the camera.",
                 [](Frame& frame) { return camera_point(frame, true); });
  library.constant("#camera_orientation -> point", "Which way is up for the camera.", Point{0, 0, 1});
  library.constant("#zoom -> float", "Always 1: a display is evaluated once, and zoomed in the page.", 1.0);
  library.constant("#fullscreen|#hidpi -> bool", "Always false.", false);
}

// Each is given as its signature; its value is its name, unless another is given.
void declare_words(sim::Library& library, std::string_view doc,
                   std::initializer_list<std::pair<std::string_view, std::string_view>> words) {
  for (const auto& [signature, text] : words) {
    library.constant(signature, doc, text.empty() ? signature.substr(1, signature.find(' ') - 1) : text);
  }
}

}  // namespace

Scene world_scene(const Frame& frame) {
  Scene scene;
  sim::Agent* world = sim::world_around(*frame.simulation);
  if (world == nullptr || world->is_dead()) return scene;
  const space::Envelope bounds = sim::envelope_of(*world);
  if (bounds.width() > 0) scene.width = static_cast<float>(bounds.width());
  if (bounds.height() > 0) scene.height = static_cast<float>(bounds.height());
  return scene;
}

std::vector<Light> with_default_lights(std::map<std::string, Light> lights) {
  lights.try_emplace("Ambient light", Light{LightKind::ambient, kDefaultLight, {}});
  // When lights had numbers, the default one was number 1.
  if (!lights.contains("1")) lights.try_emplace("default", Light{LightKind::direction, kDefaultLight, {}});
  std::vector<Light> all;
  for (const auto& [name, light] : lights) all.push_back(light);
  return all;
}

void declare_viewing(sim::Library& library) {
  in_display(
      library.statement("light name!: label, type: label, intensity: unknown, location: point, direction: "
                        "point, angle: float, active: bool, "
                        "dynamic: bool, show: cosmetic, constant_attenuation: cosmetic, linear_attenuation: "
                        "cosmetic, quadratic_attenuation: cosmetic",
                        sim::kPure, "A light of a 3D display.", compile<set_light>));
  in_display(
      library.statement("camera name!: label, location: unknown, target: unknown, distance: float, lens: "
                        "float, locked: bool, dynamic: bool",
                        sim::kPure, "From where a 3D display is seen.", compile<set_camera>));
  in_display(library.statement("rotation angle!: float, axis: point, location: point, dynamic: bool",
                               sim::kPure, "Turns a 3D display, once or at each cycle.",
                               compile<set_rotation>));
  in_display(library.statement("event name!: label, action: block, type: hint", sim::kPure,
                               "What a click or a key does on the live page.", compile_event))
      .body = model::StatementRule::Body::optional;

  model::StatementRule& command = library.statement(
      "user_command name!: label, action: block, when: bool, category: cosmetic, color: cosmetic, continue: "
      "hint",
      sim::kPure, "A button of the live page; an agent's is there while the agent is inspected.",
      compile_user_command);
  command.body = model::StatementRule::Body::optional;
  command.places = model::StatementRule::kInSpecies | model::StatementRule::kInExperiment;

  declare_screen(library);
  declare_words(library, "A light, or a type of light.",
                {{"#ambient -> string", "Ambient light"},
                 {"#point -> string", "Point light"},
                 {"#spot -> string", "Spot light"},
                 {"#direction -> string", "Directional light"},
                 {"#default -> string", ""}});
  declare_words(library, "A place for the camera.",
                {{"#from_above -> string", "From above"},
                 {"#from_left -> string", "From left"},
                 {"#from_right -> string", "From right"},
                 {"#from_front -> string", "From front"},
                 {"#from_up_left -> string", "From up left"},
                 {"#from_up_right -> string", "From up right"},
                 {"#from_up_front -> string", "From up front"},
                 {"#isometric -> string", "Isometric"}});
  declare_words(library, "An event.",
                {{"#mouse_down -> string", ""},
                 {"#mouse_up -> string", ""},
                 {"#mouse_move -> string", ""},
                 {"#mouse_drag -> string", ""},
                 {"#mouse_enter -> string", ""},
                 {"#mouse_exit -> string", ""},
                 {"#mouse_menu -> string", ""},
                 {"#arrow_up -> string", ""},
                 {"#arrow_down -> string", ""},
                 {"#arrow_left -> string", ""},
                 {"#arrow_right -> string", ""},
                 {"#page_up -> string", ""},
                 {"#page_down -> string", ""},
                 {"#escape -> string", ""},
                 {"#enter -> string", ""},
                 {"#tab -> string", ""}});
}

}  // namespace gamut::output
