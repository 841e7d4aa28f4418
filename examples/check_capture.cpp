// check_capture FILE...: prints a line for each finding, and the verdict.

#include <iostream>
#include <msnip/conformance/checker.hpp>
#include <msnip/replay/capture.hpp>

struct Feed : msnip::CaptureSink {
  msnip::Checker checker;

  void packet(const msnip::Packet& packet) override { checker.observe(packet); }
  void next_capture() override { checker.next_capture(); }
};

int main(int argc, char** argv) try {
  const std::vector<std::string> files(argv + 1, argv + argc);
  Feed feed;
  const msnip::CaptureSummary capture = msnip::read_captures(files, feed);
  for (const std::string& warning : capture.warnings) std::cerr << warning << '\n';

  // A flaw in the capture must neither count against a device nor pass unnoticed.
  if (capture.dropped > 0) feed.checker.dropped(capture.dropped);
  if (capture.limit) feed.checker.give_up(*capture.limit);
  if (capture.corrupt) feed.checker.distrust();

  const msnip::Result result = feed.checker.finish();
  for (const msnip::Finding& finding : result.findings) {
    std::cout << name(finding.severity) << ' ' << finding.rule->id << ' '
              << finding.subject.to_string() << '\n';
  }
  std::cout << name(result.verdict) << '\n';
  return result.verdict == msnip::Verdict::pass ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
