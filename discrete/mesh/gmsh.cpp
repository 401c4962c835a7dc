// Only nodes and the corners of triangles and quadrangles are kept. The boundary comes from these, since a
// file's line elements may be missing or lie inside.

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <map>

#include "core/numbers/scalar.hpp"
#include "core/support/limits.hpp"
#include "core/support/text.hpp"
#include "discrete/mesh/gmsh_elements.hpp"
#include "discrete/mesh/triangulation.hpp"
#include "discrete/models.hpp"
#include "discrete/words.hpp"
#include "windermere/model.hpp"

namespace windermere {
namespace {

constexpr double far_from_zero = 16;  // widths of the mesh; nearer, the rounding of a node is like any other
constexpr std::size_t longest_coordinate = 1000;  // characters; limits the cost of exact arithmetic
constexpr std::size_t longest_heading = 100;      // a longer word is data, and no name of a section

/// The numbers of a section, from text or binary.
class Numbers : public Words {
 public:
  using Words::Words;

  [[nodiscard]] bool is_binary() const { return size_bytes_ > 0; }

  /// Reads the integer 1 that shows the byte order.
  void begin_binary(std::size_t size_bytes) {
    count_bytes();
    size_bytes_ = size_bytes;
    const auto one = packed<std::int32_t>("the mark of the byte order");
    swapped_ = one == 0x01000000;
    if (one != 1 && !swapped_) fail("the binary data are damaged, perhaps by a change of line endings");
  }

  long integer(const char* what) {
    if (is_binary()) return packed<std::int32_t>(what);
    const bool negative = more() && rest().starts_with('-');
    if (negative) bytes(1, what);
    const auto magnitude = static_cast<long>(std::min<std::size_t>(count(what), INT64_MAX));
    return negative ? -magnitude : magnitude;
  }

  /// A count or a tag.
  std::size_t size(const char* what) {
    if (!is_binary()) return count(what);
    return size_bytes_ == 4 ? packed<std::uint32_t>(what) : packed<std::uint64_t>(what);
  }

  double coordinate() {
    const char* what = "a coordinate";
    if (is_binary()) {
      const auto value = packed<double>(what);
      if (!std::isfinite(value)) fail("a coordinate is not a finite number");
      return value;
    }
    const std::string_view text = word(what);
    double value = 0;
    const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc() || stop != text.data() + text.size()) {
      const std::optional<Rational> exact =
          text.size() < longest_coordinate ? parse_decimal(text) : std::nullopt;
      value = exact ? to_real(*exact).to_double() : NAN;
    }
    if (!std::isfinite(value)) fail_as_number(text, what);
    return value;
  }

  /// No item takes less than two bytes.
  void require_room(std::size_t items, const char* name) const {
    if (items > rest().size() / 2)
      fail(fmt::format("the header promises {} {}, more than the file holds; it may be truncated", items,
                       name));
  }

 private:
  template <class Value>
  Value packed(const char* what) {
    std::array<char, sizeof(Value)> buffer{};
    bytes(buffer.size(), what).copy(buffer.data(), buffer.size());
    if (swapped_) std::ranges::reverse(buffer);
    return std::bit_cast<Value>(buffer);
  }

  std::size_t size_bytes_ = 0;
  bool swapped_ = false;
};

class GmshReader {
 public:
  GmshReader(std::string_view content, const std::string& name) : in_(content, name), name_(name) {}

  RawMesh read() {
    if (in_.more() && in_.rest().starts_with("$Comments")) skip_section(in_.word(""));
    if (!in_.more() || lower_case(in_.word("")) != "$meshformat")
      in_.fail("not a Gmsh mesh of format 2.2 or 4.1, which begins with $MeshFormat");
    read_format();
    while (in_.more()) {
      const std::string_view heading = in_.word("");
      const std::string section = lower_case(heading);
      if (section == "$nodes") {
        old_format_ ? read_node_list(false) : read_blocks(true);
        expect_end("$EndNodes");
      } else if (section == "$parametricnodes" && old_format_) {
        read_node_list(true);
        expect_end("$EndParametricNodes");
      } else if (section == "$periodic") {
        if (in_.is_binary() && !old_format_) in_.rest_of_line();
        const char* what = "the number of periodic links";
        periodic_ = (old_format_ ? in_.count(what) : in_.size(what)) > 0 || periodic_;
        skip_section(heading);
      } else if (section == "$elements") {
        old_format_ ? read_element_list() : read_blocks(false);
        expect_end("$EndElements");
      } else {
        skip_section(heading);
      }
    }
    number_nodes();
    move_origin(0);
    move_origin(1);
    add_warnings();
    return std::move(mesh_);
  }

 private:
  void read_format() {
    const std::string_view version = in_.word("the version");
    old_format_ = version == "2" || version.starts_with("2.");
    if (!old_format_ && version != "4.1")
      in_.fail(fmt::format("Gmsh format {} is not supported; save the mesh as 4.1 or 2.2", excerpt(version)));
    const std::size_t binary = in_.count("the file type");
    const std::size_t width = in_.count("the data size");
    if (binary > 1) in_.fail("the file type must be 0 for text or 1 for binary");
    if (binary == 1) {
      if (width != 8 && (old_format_ || width != 4))
        in_.fail(fmt::format("data size {} is not supported", width));
      in_.rest_of_line();
      in_.begin_binary(old_format_ ? 4 : width);
    }
    expect_end("$EndMeshFormat");
  }

  void expect_end(const char* marker) {
    const std::string_view found = in_.word(marker);
    if (lower_case(found) != lower_case(marker))
      in_.fail(fmt::format("expected {} after all that the header announces, and found {}", marker,
                           excerpt(found)));
  }

  void skip_section(std::string_view heading) {
    if (!heading.starts_with('$') || heading.starts_with("$End") || heading.size() > longest_heading)
      in_.fail(fmt::format("expected a section such as $Nodes, and found {}", excerpt(heading)));
    if (!in_.skip_past("$End" + std::string(heading.substr(1))))
      in_.fail(fmt::format("the file is truncated: its section {} has no end", excerpt(heading)));
  }

  void require_item(const char* items) {
    if (!in_.is_binary() && in_.more() && in_.rest().starts_with('$')) {
      in_.word("");
      in_.fail(fmt::format("the header promises more {} than the section holds", items));
    }
  }

  /// Format 2.2 gives its counts as text, also in a binary file.
  std::size_t read_list_length(const char* items) {
    const std::size_t count = in_.count("the length of the section");
    in_.require_room(count, items);
    if (in_.is_binary()) in_.rest_of_line();
    return count;
  }

  void read_node_tag() {
    require_item("nodes");
    if (mesh_.point_tags.size() == limits::mesh_nodes)
      in_.fail(fmt::format("a mesh may have at most {} nodes", limits::mesh_nodes));
    mesh_.point_tags.push_back(in_.size("the number of a node"));
  }

  void read_point() {
    std::array<double, 3>& point = mesh_.points.emplace_back();
    std::array<std::string_view, 2> texts;
    for (std::size_t axis = 0; axis < point.size(); ++axis) {
      point.at(axis) = in_.coordinate();
      if (axis < texts.size()) texts.at(axis) = in_.latest();
    }
    if (!in_.is_binary()) typed_.push_back(texts);
  }

  void skip_parameters(std::size_t count) {
    parametric_ = true;
    for (std::size_t i = 0; i < count; ++i) in_.coordinate();
  }

  void read_node_list(bool parametric) {
    for (std::size_t left = read_list_length("nodes"); left > 0; --left) {
      read_node_tag();
      read_point();
      if (!parametric) continue;
      const std::size_t dimension = in_.size("the dimension of a node's entity");
      if (dimension > 3) in_.fail(fmt::format("a node's entity has the dimension {}", dimension));
      in_.integer("the entity of a node");
      skip_parameters(dimension == 3 ? 0 : dimension);
    }
  }

  void read_element_list() {
    for (std::size_t left = read_list_length("elements"); left > 0;) {
      require_item("elements");
      // Text has each element's number, type and tag count. Binary has a run's type, count and tag count.
      const std::size_t first = in_.size("an element");
      const std::size_t second = in_.size("an element");
      const std::size_t tags = in_.size("the number of tags");
      const std::size_t run = in_.is_binary() ? second : 1;
      if (run > left) in_.fail("the section holds more elements than its header announces");
      const auto type = static_cast<long>(in_.is_binary() ? first : second);
      for (std::size_t i = 0; i < run; ++i) {
        const std::size_t tag = in_.is_binary() ? in_.size("an element") : first;
        for (std::size_t j = 0; j < tags; ++j) in_.integer("a tag of an element");
        read_corners(tag, type);
      }
      left -= run;
    }
  }

  void read_blocks(bool of_nodes) {
    const char* items = of_nodes ? "nodes" : "elements";
    if (in_.is_binary()) in_.rest_of_line();
    const std::size_t blocks = in_.size("the number of blocks");
    const std::size_t promised = in_.size("the length of the section");
    in_.require_room(promised, items);
    in_.size("the least number");
    in_.size("the largest number");
    std::size_t found = 0;
    for (std::size_t block = 0; block < blocks; ++block) {
      require_item("blocks");
      const long dimension = in_.integer("the dimension of a block");
      if (dimension < 0 || dimension > 3) in_.fail(fmt::format("a block has the dimension {}", dimension));
      in_.integer("the entity of a block");
      const long kind = in_.integer("the kind of a block");
      const std::size_t count = in_.size("the length of a block");
      in_.require_room(count, items);
      of_nodes ? read_node_block(static_cast<std::size_t>(dimension), kind, count)
               : read_element_block(kind, count);
      found += count;
    }
    if (found != promised)
      in_.fail(fmt::format("the header promises {} {}, and the section holds {}", promised, items, found));
  }

  void read_node_block(std::size_t dimension, long parametric, std::size_t count) {
    for (std::size_t i = 0; i < count; ++i) read_node_tag();
    for (std::size_t i = 0; i < count; ++i) {
      require_item("nodes");
      read_point();
      if (parametric != 0) skip_parameters(dimension);
    }
  }

  void read_element_block(long type, std::size_t count) {
    for (std::size_t i = 0; i < count; ++i) {
      require_item("elements");
      read_corners(in_.size("the number of an element"), type);
    }
  }

  void read_corners(std::size_t tag, long type) {
    const std::optional<ElementShape> shape = gmsh_shape(type);
    if (!shape) {
      in_.fail(fmt::format("element {} is {}; the mesh must be flat and made of triangles or quadrangles",
                           tag, gmsh_type_name(type)));
    }
    Quadrangle corners{};
    for (int i = 0; i < shape->nodes; ++i) {
      const std::size_t node = in_.size("a node of an element");
      if (i < shape->corners) corners.at(i) = node;
    }
    if (shape->corners == 3) {
      mesh_.triangles.push_back({corners[0], corners[1], corners[2]});
      mesh_.triangle_tags.push_back(tag);
    } else if (shape->corners == 4) {
      mesh_.quadrangles.push_back(corners);
      mesh_.quadrangle_tags.push_back(tag);
    }
    higher_order_ = higher_order_ || (shape->corners > 2 && shape->nodes > shape->corners);
  }

  /// Replaces the file's node numbers, which may have gaps, by indices.
  void number_nodes() {
    std::map<std::size_t, std::size_t> indices;
    for (const std::size_t tag : mesh_.point_tags) {
      if (!indices.emplace(tag, indices.size()).second)
        throw InputError(fmt::format("{}: node {} is defined twice", name_, tag));
    }
    const auto replace = [&](auto& elements, const std::vector<std::size_t>& tags, const char* kind) {
      for (std::size_t i = 0; i < elements.size(); ++i) {
        for (std::size_t& node : elements[i]) {
          const auto found = indices.find(node);
          if (found == indices.end()) {
            throw InputError(
                fmt::format("{}: {} {} uses node {}, which is not defined", name_, kind, tags[i], node));
          }
          node = found->second;
          corners_.push_back(node);
        }
      }
    };
    replace(mesh_.triangles, mesh_.triangle_tags, "triangle");
    replace(mesh_.quadrangles, mesh_.quadrangle_tags, "quadrangle");
  }

  /// Far from zero a double drops digits that tell the nodes apart, so they are subtracted exactly.
  void move_origin(std::size_t axis) {
    if (corners_.empty()) return;
    const auto [low, high] =
        std::ranges::minmax(corners_, {}, [&](std::size_t node) { return mesh_.points[node][axis]; });
    const double origin = mesh_.points[low][axis];
    if (std::abs(origin) <= far_from_zero * (mesh_.points[high][axis] - origin)) return;
    mesh_.origin.at(axis) = origin;
    const Rational exact_origin(origin);
    for (std::size_t node = 0; node < mesh_.points.size(); ++node) {
      double& coordinate = mesh_.points[node].at(axis);
      const std::optional<Rational> typed =
          in_.is_binary() ? std::nullopt : parse_decimal(typed_[node].at(axis));
      coordinate = typed ? Rational(*typed - exact_origin).get_d() : coordinate - origin;
    }
  }

  void add_warnings() {
    const auto warn = [this](bool applies, const char* sentence) {
      if (applies) mesh_.warnings.emplace_back(sentence);
    };
    warn(higher_order_,
         "of its elements of higher order only the corner nodes are used: the elements are linear, with "
         "straight sides");
    warn(!mesh_.quadrangles.empty(), "each quadrangle is cut into two linear triangles");
    warn(parametric_, "of its parametric nodes only x and y are used");
    warn(periodic_, "its periodic links are not used: both sides of each count as boundary");
  }

  Numbers in_;
  const std::string& name_;
  bool old_format_ = false;
  bool higher_order_ = false;
  bool parametric_ = false;
  bool periodic_ = false;
  RawMesh mesh_;
  std::vector<std::array<std::string_view, 2>> typed_;  ///< x and y of each node of a text file
  std::vector<std::size_t> corners_;                    ///< of all elements
};

bool announces_binary(std::string_view bytes, const std::string& name) {
  Words header(bytes, name);
  if (!header.skip_past("$MeshFormat") || !header.more()) return false;
  header.word("");
  return header.more() && header.word("") == "1";
}

}  // namespace

RawMesh parse_gmsh(std::string_view bytes, const std::string& name) {
  if (announces_binary(bytes, name)) return GmshReader(bytes, name).read();
  const std::string text = data_text(bytes, name);
  return GmshReader(text, name).read();
}

}  // namespace windermere
