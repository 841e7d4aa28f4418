#include "dissector/packet_list.hpp"

#include <epan/color_filters.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>
#include <string_view>

namespace msnip::dissector {
namespace {

/// The frame's details name it as the colouring rule.
color_filter_t colouring(const char* name, const char* filter, color_t background) {
  color_filter_t rule{};
  rule.filter_name = wmem_strdup(wmem_epan_scope(), name);
  rule.filter_text = wmem_strdup(wmem_epan_scope(), filter);
  rule.bg_color = background;
  return rule;
}

}  // namespace

void label_row(const FrameNotes& notes, packet_info* pinfo) {
  std::set<std::string_view> broken;
  std::set<std::string_view> excused;
  for (const Finding* breach : notes.breaches) {
    if (breach->severity != Severity::note) broken.insert(breach->rule->id);
  }
  for (const Excuse* excuse : notes.excuses) excused.insert(excuse->rule->id);
  std::string label;
  if (!broken.empty()) label += fmt::format("[{}] ", fmt::join(broken, ", "));
  if (!excused.empty()) label += fmt::format("[excused: {}] ", fmt::join(excused, ", "));
  if (!label.empty()) col_prepend_fence_fstr(pinfo->cinfo, COL_INFO, "%s", label.c_str());
}

void colour_row(const FrameNotes& notes, packet_info* pinfo) {
  Severity gravest = Severity::note;
  for (const Finding* breach : notes.breaches) gravest = std::max(gravest, breach->severity);
  if (gravest == Severity::note || pinfo->fd->need_colorize == 0) return;
  // The red and the yellow of expert info.
  static const color_filter_t error =
      colouring("MSNIP error", "msnip.error or dwr.error", {0xffff, 0x5c5c, 0x5c5c});
  static const color_filter_t warning =
      colouring("MSNIP warning", "msnip.warning or dwr.warning", {0xf7f7, 0xf2f2, 0x5353});
  pinfo->fd->color_filter = gravest == Severity::error ? &error : &warning;
  pinfo->fd->need_colorize = 0;
}

}  // namespace msnip::dissector
