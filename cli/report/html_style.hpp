#pragma once

#include <string_view>

namespace msnip::cli {

inline constexpr std::string_view html_style = R"css(
:root { color-scheme: light dark;
  --page: #f5f6f8; --card: #fff; --ink: #1b2230; --faint: #5d6778; --line: #dfe3ea;
  --red: #c4232c; --amber: #9a6200; --green: #17794a; --blue: #2560c4; --hold: #8793a8 }
@media (prefers-color-scheme: dark) { :root {
  --page: #12161d; --card: #1b212b; --ink: #e5e9f0; --faint: #9aa5b6; --line: #2f3846;
  --red: #ff7076; --amber: #e8b04a; --green: #4cc38a; --blue: #77a7ff; --hold: #6d7a90 } }
* { box-sizing: border-box }
body { margin: 0 auto; max-width: 1360px; padding: 24px; background: var(--page);
  color: var(--ink); font: 14px/1.45 system-ui, sans-serif; overflow-wrap: anywhere }
h1 { margin: 0; font-size: 22px; font-weight: 500 }
h1 b { color: var(--tone); margin-right: 8px }
h2 { margin: 24px 0 8px; font-size: 17px }
h3, figcaption { margin: 0 0 4px; font-size: 14px; font-weight: 600 }
p, ul { margin: 4px 0 }
a { color: var(--blue) }
code { font: 13px ui-monospace, monospace }
small, dt, th, .faint { color: var(--faint); font-size: 13px; font-weight: 400 }
.error, .fail { --tone: var(--red) }
.warning, .warn, .inconclusive, .excused, .incomplete, .nothing-to-judge { --tone: var(--amber) }
.note { --tone: var(--blue) }
.pass { --tone: var(--green) }
.waived, .not-exercised, .not-applicable { --tone: var(--faint) }
header, article, figure, .card { margin: 0 0 10px; padding: 10px 14px; background: var(--card);
  border: 1px solid var(--line); border-radius: 8px; break-inside: avoid }
header, article { border-left: 5px solid var(--tone) }
header { padding: 14px 18px }
article { display: grid; grid-template-columns: 15.5em 1fr 1.85fr; gap: 0 18px; align-items: start;
  margin-bottom: 4px; padding: 5px 14px }
article p { margin: 0; font-size: 13px }
article small { display: block }
.tag { color: var(--tone); font-size: 12px; font-weight: 700; text-transform: uppercase; white-space: nowrap }
h3 a { color: inherit; text-decoration: none }
article:target, tr:target { outline: 2px solid var(--blue) }
:target { scroll-margin: 30vh }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 0 10px; margin: 0; font-size: 13px }
dt { white-space: nowrap }
dd { margin: 0 }
article h3 { margin: 0 }
@media (min-width: 1000px) { article dl { grid-template-columns: max-content 1fr max-content 1.4fr } }
@media (max-width: 760px) { article { display: block } }
table { width: 100%; border-collapse: collapse }
td { padding: 3px 14px 3px 0; border-top: 1px solid var(--line); vertical-align: baseline }
td:nth-child(-n+2) { width: 21%; min-width: 8em }
tr:first-child > td { border-top: 0 }
summary { cursor: pointer }
.counts { margin: 4px 0 8px; font-size: 13px }
th { padding-right: 14px; text-align: left; white-space: nowrap }
.counts td { width: auto }
.counts :is(td, th):nth-child(n+3) { text-align: right }
figure { overflow-x: auto }
svg { display: block; width: 100%; min-width: 760px; font-size: 13px }
text { fill: var(--ink); dominant-baseline: central; text-anchor: middle }
.name { text-anchor: end }
.none { text-anchor: start; font-style: italic }
.frame { text-anchor: start; font-size: 11px }
.none, .time, .on-unknown { fill: var(--faint); font-size: 12px }
.on { pointer-events: none }
.on-managed { font-size: 12px }
.on-transmit, .on-hold { fill: var(--card); font-weight: 600 }
.alarm { fill: var(--red); font-size: 15px; font-weight: 700 }
.lane { fill: transparent }
.grid { stroke: var(--line) }
.unknown { fill: var(--line); opacity: .6 }
.transmit { fill: var(--green) }
.hold { fill: var(--hold) }
.standing { fill: var(--green); opacity: .18; shape-rendering: crispEdges }
.managed { fill: var(--blue); opacity: .18 }
.dark { fill: var(--red); stroke: var(--red) }
.shadow { fill: var(--red); opacity: .16 }
.his, .data { fill: var(--ink) }
.receivers { fill: var(--blue); opacity: .6 }
svg a path, svg a text { fill: var(--tone) }
svg a .elsewhere { fill: var(--card); stroke: var(--tone) }
svg a .reach { fill: none; stroke: var(--tone) }
svg a:hover .lane, svg a:target .lane { fill: var(--tone); opacity: .14 }
)css";

}  // namespace msnip::cli
