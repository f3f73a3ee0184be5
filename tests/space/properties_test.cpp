// The index, the searches and the fast geometry, each against a plain way of finding the same thing, on
// seeded random cases.
#include <algorithm>
#include <cmath>
#include <functional>

#include <gtest/gtest.h>

#include "base/random_stream.h"
#include "space/figures.h"
#include "space/grid.h"
#include "space/measures.h"
#include "space/operations.h"
#include "space/relations.h"
#include "space/roads.h"

namespace gamut::space {
namespace {

constexpr double kFar = Envelope::kFar;

Point any_point(RandomStream& random, double side) {
  return {random.between(-side, side), random.between(-side, side), 0};
}

// Points and boxes of very different sizes; crowded, in a row, or far away.
Envelope any_box(RandomStream& random, bool points_only) {
  Point corner = any_point(random, std::pow(10.0, random.between(0, 3)));
  if (random.uniform() < 0.2) corner = {std::round(corner.x), 0, 0};
  if (random.uniform() < 0.01) corner = corner * 1e14;
  if (points_only || random.uniform() < 0.5) return {corner, corner};
  const double size = std::pow(10.0, random.between(-3.0, 3.0));
  return {corner, corner + Point{size * random.uniform(), size * random.uniform(), 0}};
}

struct Item {
  Envelope box;
  SpatialIndex::Handle handle = SpatialIndex::kNoHandle;
};

void expect_same(std::vector<void*> found, std::vector<Item>& items,
                 const std::function<bool(const Item&)>& test) {
  std::vector<void*> expected;
  for (Item& item : items) {
    if (item.handle != SpatialIndex::kNoHandle && test(item)) expected.push_back(&item);
  }
  std::sort(found.begin(), found.end());
  ASSERT_EQ(found, expected);
}

TEST(SpatialIndex, FindsWhatBruteForceFindsWhileItemsComeMoveAndGo) {
  for (int seed = 1; seed <= 12; ++seed) {
    RandomStream random(seed);
    const bool points_only = seed % 2 == 0;
    std::vector<Item> items(static_cast<std::size_t>(seed) * 60);
    SpatialIndex index;
    for (int step = 0; step < 4000; ++step) {
      Item& item = items[random.between(0, static_cast<int>(items.size()) - 1)];
      item.box = any_box(random, points_only);
      if (item.handle == SpatialIndex::kNoHandle) {
        item.handle = index.insert(&item, item.box);
      } else if (random.uniform() < 0.2) {
        index.remove(std::exchange(item.handle, SpatialIndex::kNoHandle));
      } else if (points_only) {
        index.move(item.handle, item.box.low);
      } else {
        index.move(item.handle, item.box);
      }
      if (step % 4 != 0) continue;
      const Envelope box = any_box(random, false);
      std::vector<void*> found;
      if (points_only) {
        index.find_near(box.low, box.width(), found);
        expect_same(found, items,
                    [&](const Item& other) { return distance(other.box.low, box.low) <= box.width(); });
      } else {
        index.find(box, found);
        expect_same(found, items, [&](const Item& other) { return other.box.intersects(box); });
      }
    }
  }
}

// On a lattice far from the origin, many points are at exactly the radius, and floats cannot tell them apart.
TEST(SpatialIndex, IsExactAtTheEdgeOfASearchAmongManyMovingPoints) {
  for (const double offset : {0.0, 5e6, 1e12}) {
    RandomStream random(3);
    const auto anywhere = [&] {
      const int side = random.uniform() < 0.2 ? 3 : 60;
      return Point{offset + random.between(0, side),
                   offset + random.between(0, side) + (random.uniform() < 0.3 ? 0x1p-12 : 0), 0};
    };
    std::vector<Item> items(3000);
    SpatialIndex index;
    index.insert(&random, Point{-1e3, -1e3, 0});
    for (int step = 0; step < 12000; ++step) {
      Item& item = items[step % items.size()];
      const Point place = anywhere();
      item.box = {place, place};
      if (item.handle == SpatialIndex::kNoHandle) item.handle = index.insert(&item, place);
      index.move(item.handle, place);
      if (step % 40 != 0) continue;
      std::vector<void*> found;
      index.find_near(place, 2, found);
      expect_same(found, items, [&](const Item& other) { return distance(other.box.low, place) <= 2; });
      found.clear();
      index.find(item.box.grown(1), found);
      expect_same(found, items, [&](const Item& other) { return other.box.intersects(item.box.grown(1)); });
    }
  }
}

TEST(SpatialIndex, FitsItsCellsToACrowdThatOneStrayWouldHide) {
  RandomStream random(1);
  SpatialIndex index;
  std::vector<Point> crowd(2000);
  for (Point& point : crowd) index.insert(&point, point = any_point(random, 100));
  index.insert(&random, Point{1e9, 1e9, 0});
  std::vector<void*> found;
  for (const Point& point : crowd) index.find_near(point, 2, found);
  EXPECT_LT(index.spacing(), 30);
  EXPECT_GT(index.spacing(), 0.5);
}

// By Bellman and Ford.
std::vector<double> plain_costs(const Graph& graph, int source) {
  std::vector<double> costs(graph.vertex_limit(), kFar);
  costs[source] = 0;
  for (int round = 0; round < graph.vertex_limit(); ++round) {
    for (int e = 0; e < graph.edge_limit(); ++e) {
      if (!graph.has_edge(e)) continue;
      const auto [from, to, weight] = graph.edge(e);
      costs[to] = std::min(costs[to], costs[from] + weight);
      if (!graph.is_directed()) costs[from] = std::min(costs[from], costs[to] + weight);
    }
  }
  return costs;
}

void fill(Graph& graph, RandomStream& random, int vertices, int edges) {
  for (int i = 0; i < vertices; ++i) graph.add_vertex();
  for (int i = 0; i < edges; ++i) {
    const int source = random.between(0, vertices - 1);
    const int target = random.between(0, vertices - 1);
    graph.add_edge(source, target, random.between(0, 9));
  }
}

double cost_of_walk(const Graph& graph, const std::vector<int>& path, int source, int target) {
  double cost = 0;
  for (const int edge : path) {
    EXPECT_TRUE(graph.edge(edge).source == source ||
                (!graph.is_directed() && graph.edge(edge).target == source));
    source = graph.edge(edge).other(source);
    cost += graph.edge(edge).weight;
  }
  EXPECT_EQ(source, target);
  return cost;
}

TEST(Graph, KeptPathsAreAsShortAsAPlainSearchFindsThroughChanges) {
  for (int seed = 1; seed <= 30; ++seed) {
    RandomStream random(seed);
    Graph graph;
    graph.set_directed(seed % 2 == 0);
    fill(graph, random, 20, 10 + 2 * seed);
    for (int step = 0; step < 60; ++step) {
      const int edge = random.between(0, graph.edge_limit() - 1);
      if (step % 7 == 0) graph.set_weight(edge, random.between(0, 9));
      if (step % 19 == 0 && graph.has_edge(edge)) graph.remove_edge(edge);
      const int source = random.between(0, 19);
      const int target = random.between(0, 3);
      const auto path = graph.shortest_path(source, target);
      EXPECT_EQ(path ? cost_of_walk(graph, *path, source, target) : kFar, plain_costs(graph, source)[target]);
      EXPECT_EQ(path, Graph(graph).shortest_path(source, target));
    }
  }
}

TEST(Graph, TheShortestFewPathsAreTheFirstOfAllSimplePaths) {
  for (int seed = 1; seed <= 20; ++seed) {
    RandomStream random(seed);
    Graph graph;
    fill(graph, random, 6, 10);
    std::vector<double> expected;
    const std::function<void(int, unsigned, double)> walk = [&](int vertex, unsigned seen, double cost) {
      if (vertex == 5) return expected.push_back(cost);
      for (int e = 0; e < graph.edge_limit(); ++e) {
        const Graph::Edge& edge = graph.edge(e);
        const int next = edge.other(vertex);
        if ((edge.source != vertex && edge.target != vertex) || (seen >> next & 1U) != 0) continue;
        walk(next, seen | 1U << next, cost + edge.weight);
      }
    };
    walk(0, 1, 0);
    std::sort(expected.begin(), expected.end());
    expected.resize(std::min<std::size_t>(expected.size(), 6));
    std::vector<double> found;
    for (const auto& path : graph.shortest_paths(0, 5, 6)) found.push_back(cost_of_walk(graph, path, 0, 5));
    EXPECT_EQ(found, expected);
  }
}

TEST(Roads, TheClosestEdgeIsTheOneThatBruteForceFinds) {
  RandomStream random(3);
  Graph graph;
  Roads roads(graph);
  fill(graph, random, 2, 200);
  for (int edge = 0; edge < 200; ++edge) {
    const Point start = any_point(random, 500);
    roads.lay(edge, Geometry::line({start, start + any_point(random, 40), start + any_point(random, 80)}));
  }
  for (int i = 0; i < 200; ++i) {
    const Point point = any_point(random, 900);
    double least = kFar;
    for (int edge = 0; edge < 200; ++edge) least = std::min(least, distance(roads.shape(edge), point));
    EXPECT_EQ(distance(roads.shape(roads.closest_edge(point)), point), least);
  }
}

TEST(Grid, PathsAreAsCheapAsOnTheGraphOfItsCells) {
  for (int seed = 0; seed < 24; ++seed) {
    RandomStream random(seed);
    const Grid grid({8, 6, 80, 30, 4 + 2 * (seed % 3), seed % 4 == 0, seed % 5 < 3});
    const bool is_weighted = seed % 2 == 1;
    std::vector<double> costs(grid.size());
    for (double& cost : costs) cost = random.between(-1, 4);
    const auto step_cost = [&](int from, int to) {
      return is_weighted ? costs[to] : distance(grid.centre(from), grid.centre(to));
    };
    Graph graph;
    graph.set_directed(true);
    fill(graph, random, grid.size(), 0);
    std::vector<int> around;
    for (int cell = 0; cell < grid.size(); ++cell) {
      EXPECT_EQ(grid.cell_at(grid.centre(cell)), cell);
      grid.neighbours(cell, 1, around);
      for (const int next : around) {
        if (costs[next] >= 0) graph.add_edge(cell, next, step_cost(cell, next));
      }
    }
    const std::vector<double> expected = plain_costs(graph, 9);
    for (int target = 0; target < grid.size(); ++target) {
      const std::vector<int> path = grid.shortest_path(9, target, costs, is_weighted);
      double cost = path.empty() ? kFar : 0;
      for (std::size_t i = 1; i < path.size(); ++i) cost += step_cost(path[i - 1], path[i]);
      EXPECT_FLOAT_EQ(cost, expected[target]);
    }
  }
}

// On a coarse lattice, so that vertices often lie on borders.
Geometry any_shape(RandomStream& random) {
  std::vector<Point> points(random.between(1, 4));
  for (Point& point : points) point = {1.0 * random.between(0, 8), 1.0 * random.between(0, 8), 0};
  const Geometry hull = convex_hull(Geometry::line(points));
  const Geometry holed = difference(hull, rectangle({4, 4, 0}, 2, 2));
  return holed && covers(hull, Point{3, 3, 0}) && covers(hull, Point{5, 5, 0}) && holed.ring_count() > 1
             ? holed
             : hull;
}

TEST(Relations, DistancesAndMeetingsAgreeWithGeos) {
  RandomStream random(5);
  for (int i = 0; i < 3000; ++i) {
    const Geometry a = any_shape(random);
    const Geometry b = any_shape(random);
    const auto [on_a, on_b] = closest_points(a, b);
    const double gap = distance(on_a, on_b);
    ASSERT_NEAR(distance(a, b), gap, 1e-12) << a.text() << " " << b.text();
    ASSERT_EQ(holds(a, Relation::intersects, b), gap < 1e-12) << a.text() << " " << b.text();
  }
}

TEST(Measures, RandomPointsSpreadEvenlyOverPartsAndAvoidHoles) {
  const Geometry frame = difference(rectangle({0, 0, 0}, 4, 4), rectangle({0, 0, 0}, 2, 2));
  const Geometry shape = Geometry::collection({frame, rectangle({10, 0, 0}, 2, 2)});
  RandomStream random(1);
  int in_frame = 0;
  for (int i = 0; i < 4000; ++i) {
    const Point point = random_point(shape, random);
    EXPECT_GE(std::max(std::abs(point.x), std::abs(point.y)), 1);
    in_frame += point.x < 5 ? 1 : 0;
  }
  EXPECT_NEAR(in_frame, 4000 * 12 / 16.0, 100);
}

}  // namespace
}  // namespace gamut::space
