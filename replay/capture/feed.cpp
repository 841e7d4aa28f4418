#include "replay/capture/feed.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "replay/capture/preview.hpp"
#include "src/wire/text.hpp"

namespace msnip {

bool Feed::read(std::span<Source> sources) {
  // A file is opened only when its turn comes, so the parts of a ring buffer are never all open.
  std::multimap<Time, Source*> waiting;
  for (Source& source : sources) {
    summary_->files.push_back({shown_name(source.file->path), source.frames_before + 1});
    waiting.emplace(source.file->first.value_or(Time::min()), &source);
  }
  Halt halt = Halt::end;
  while (!waiting.empty() && halt != Halt::stop) {
    Source& source = *waiting.begin()->second;
    waiting.erase(waiting.begin());
    halt = read_until(source, waiting.empty() ? Time::max() : waiting.begin()->first);
    if (halt == Halt::pause) {
      waiting.emplace(source.record.time, &source);
    } else {
      close(source);
    }
  }
  for (const auto& unfinished : waiting) close(*unfinished.second);
  return halt != Halt::stop;
}

Feed::Halt Feed::read_until(Source& source, Time limit) {
  const auto name = [&] { return shown_name(source.file->path); };
  const auto frames = [&] { return counted(source.reader ? source.reader->frames() : 0, "frame"); };
  try {
    return decode_until(source, limit);
  } catch (const Corrupt& damage) {
    summary_->limit = fmt::format("{}: {}", name(), damage.what());
    summary_->corrupt = true;
  } catch (const Unreadable& damage) {
    summary_->warnings.push_back(
        fmt::format("{}: {}; read up to there, {}", name(), damage.what(), frames()));
    source.damaged = true;
    // A cut is the end of a capture, but behind other damage there is more.
    if (dynamic_cast<const CutShort*>(&damage) == nullptr) {
      summary_->unjudged = fmt::format("{} could not be read to its end", name());
    }
    return Halt::end;
  } catch (const CaptureLimit& reached) {
    summary_->limit = fmt::format("{}: {} (after {})", name(), reached.what(), frames());
  } catch (const Interrupted&) {
    return Halt::stop;
  }
  return Halt::stop;
}

Feed::Halt Feed::decode_until(Source& source, Time limit) {
  CaptureRecord& record = source.record;
  if (!source.reader) {
    source.reader.emplace(
        open_records(source.file->path, [this](std::uint64_t more) { return progress(more); }));
    if (!source.reader->next(record)) return Halt::end;
  }
  RecordReader& reader = *source.reader;
  while (record.time <= limit) {
    if (reader.part() != source.part || record.interface >= source.places.size())
      find_places(source);
    // The file reports its progress by the bytes, and a few of those can expand to a great many.
    constexpr std::uint64_t ask_every = 1U << 16U;
    if (++summary_->packets % ask_every == 0 && !progress(0)) return Halt::stop;
    if (record.timed) source.file->last = record.time;
    record.number += source.frames_before;
    decoder_->decode(source.places[record.interface], record);
    if (!reader.next(record)) return Halt::end;
  }
  return Halt::pause;
}

void Feed::find_places(Source& source) {
  const RecordReader& reader = *source.reader;
  if (std::exchange(source.part, reader.part()) != reader.part()) {
    // Nobody knows what was sent between one run of a capture tool and the next.
    sink_->next_capture();
    source.places.clear();
  }
  const std::string label = source.part == 1
                                ? source.label
                                : name_within(source.label, fmt::format("part {}", source.part));
  while (source.record.interface >= source.places.size()) {
    source.places.push_back(
        decoder_->links().interface(reader.interfaces()[source.places.size()], label));
  }
}

void Feed::close(Source& source) {
  if (!source.reader) return;
  frames_ = std::max(frames_, source.frames_before + source.reader->frames());
  reported_drops_ = add_counts(reported_drops_, source.reader->dropped());
  for (const std::string& warning : source.reader->warnings()) {
    summary_->warnings.push_back(fmt::format("{}: {}", shown_name(source.file->path), warning));
  }
  source.reader.reset();
}

}  // namespace msnip
