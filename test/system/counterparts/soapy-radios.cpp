// SoapySDR modules that behave as the sources of five real ones do, quirks included. Each hears
// one carrier, `tone` hertz of amplitude `level` before the gain, through a brick-wall filter, and
// samples by the clock. None stamps its samples with the time.
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Errors.hpp>
#include <SoapySDR/Registry.hpp>
#include <algorithm>
#include <chrono>
#include <cmath>
#include <complex>
#include <stdexcept>
#include <thread>
#include <utility>

using SoapySDR::Kwargs;
using SoapySDR::Range;
using SoapySDR::Stream;
using Clock = std::chrono::steady_clock;
using Name = const std::string &;
using Sample = std::complex<float>;
using Numbers = std::vector<double>;

class Radio : public SoapySDR::Device {
 protected:
  double tone, level, rate = 0, center = 0, filter = 0;
  std::map<std::string, double> stages;
  Clock::time_point started;
  long long taken = 0;
  unsigned seed = 1;

  virtual double trueRate() const { return rate; }
  virtual double trueFilter() const { return trueRate(); }
  virtual double trueGain() const { return 0; }
  virtual double largest() const { return 1; }

  Clock::time_point timeOf(long long index) const {
    return started + std::chrono::nanoseconds(std::llround(index * 1e9 / trueRate()));
  }
  void take(Sample *samples, size_t count) {
    const double offset = tone - center, turns = offset / trueRate();
    const bool heard = std::abs(offset) < std::min(trueFilter(), trueRate()) / 2;
    const double size = heard * std::min(largest(), level * std::pow(10, trueGain() / 20));
    auto value = std::polar(size, 2 * M_PI * std::fmod(turns * taken, 1));
    const auto turn = std::polar(1., 2 * M_PI * turns);
    const auto noise = [&] { return 1e-5f * int(seed = seed * 1664525 + 1013904223) / 2147483648.f; };
    for (size_t n = 0; n < count; n++, value *= turn)
      samples[n] = Sample(value) + Sample(noise(), noise());
    taken += count;
  }

 public:
  explicit Radio(const Kwargs &args)
      : tone(args.count("tone") ? std::stod(args.at("tone")) : 1000.3e6),
        level(args.count("level") ? std::stod(args.at("level")) : 1e-3) {}
  size_t getNumChannels(int) const override { return 1; }
  void setSampleRate(int, size_t, double hz) override { rate = hz; }
  double getSampleRate(int, size_t) const override { return rate; }
  void setFrequency(int, size_t, double hz, const Kwargs &) override { center = hz; }
  double getFrequency(int, size_t) const override { return center; }
  SoapySDR::RangeList getFrequencyRange(int, size_t) const override { return {{24e6, 2e9}}; }
  double getBandwidth(int, size_t) const override { return filter; }
  void setGain(int, size_t, Name name, double db) override { stages.at(name) = int(db); }
  double getGain(int, size_t, Name name) const override { return stages.at(name); }
  Stream *setupStream(int, Name, const std::vector<size_t> &, const Kwargs &) override {
    return reinterpret_cast<Stream *>(this);
  }
  size_t getStreamMTU(Stream *) const override { return 16384; }
  int activateStream(Stream *, int, long long, size_t) override {
    if (rate == 0) throw std::runtime_error("the sample rate has not been configured");
    started = Clock::now();
    return taken = 0;
  }
  int readStream(Stream *stream, void *const *buffers, size_t wanted, int &, long long &,
                 long) override {
    const size_t count = std::min(wanted, getStreamMTU(stream));
    std::this_thread::sleep_until(timeOf(taken + count));
    take(static_cast<Sample *>(buffers[0]), count);
    return count;
  }
};

// SoapyHackRF and libhackrf. The amplifier gives 11 dB here, so a level tells that it is on.
class HackRf : public Radio {
  static constexpr unsigned BUFFERS = 15, LENGTH = 131072;
  std::vector<Sample> ring;
  unsigned head = 0, filled = 0, left = 0;
  const Sample *partRead = nullptr;
  bool overflow = false;

  double trueGain() const override {
    return (int(stages.at("LNA")) & ~7) + (int(stages.at("VGA")) & ~1) + (stages.at("AMP") ? 11 : 0);
  }
  double trueFilter() const override {
    double chosen = 1.75e6;
    for (double hz : listBandwidths(0, 0))
      if (hz <= (filter ? filter : 0.75 * rate)) chosen = hz;
    return chosen;
  }
  // What the USB callback has done by now.
  void receive() {
    while (timeOf(taken + LENGTH) <= Clock::now()) {
      take(&ring[(head + filled) % BUFFERS * LENGTH], LENGTH);
      if (filled == BUFFERS) overflow = true, head = (head + 1) % BUFFERS;
      else filled++;
    }
  }

 public:
  explicit HackRf(const Kwargs &args) : Radio(args) { stages = {{"LNA", 16}, {"VGA", 16}, {"AMP", 0}}; }
  std::string getDriverKey() const override { return "HackRF"; }
  std::string getHardwareKey() const override { return "HackRF One"; }
  Numbers listSampleRates(int, size_t) const override {
    Numbers rates;
    for (int mhz = 1; mhz <= 20; mhz++) rates.push_back(mhz * 1e6);
    return rates;
  }
  Numbers listBandwidths(int, size_t) const override {
    return {1.75e6, 2.5e6, 3.5e6, 5e6, 5.5e6, 6e6, 7e6, 8e6, 9e6, 10e6, 12e6, 14e6, 15e6, 20e6, 24e6, 28e6};
  }
  void setBandwidth(int, size_t, double hz) override { filter = hz; }
  std::vector<std::string> listGains(int, size_t) const override { return {"LNA", "AMP", "VGA"}; }
  Range getGainRange(int, size_t, Name name) const override {
    return name == "LNA" ? Range(0, 40, 8) : name == "VGA" ? Range(0, 62, 2) : Range(0, 14, 14);
  }
  void setGain(int, size_t, double db) override {
    const int amp = db > 51 ? 14 : 0, rest = db - amp, vga = db > 65 ? rest * 40 / 62 : rest / 3 & ~1;
    stages = {{"LNA", rest - vga}, {"VGA", vga}, {"AMP", amp}};
  }
  Stream *setupStream(int, Name, const std::vector<size_t> &, const Kwargs &) override {
    if (!ring.empty()) throw std::runtime_error("RX stream already opened");
    ring.resize(BUFFERS * LENGTH);
    return reinterpret_cast<Stream *>(this);
  }
  void closeStream(Stream *) override { ring.clear(), left = 0; }
  size_t getStreamMTU(Stream *) const override { return LENGTH; }
  int activateStream(Stream *stream, int, long long, size_t) override {
    head = filled = 0;
    return Radio::activateStream(stream, 0, 0, 0);
  }
  int readStream(Stream *, void *const *buffers, size_t wanted, int &, long long &, long) override {
    if (left == 0) {
      if (filled == 0) std::this_thread::sleep_until(timeOf(taken + LENGTH));
      receive();
      if (std::exchange(overflow, false)) return SOAPY_SDR_OVERFLOW;
      partRead = &ring[head * LENGTH], left = LENGTH, head = (head + 1) % BUFFERS;
    }
    const size_t count = std::min<size_t>(wanted, left);
    std::copy_n(partRead, count, static_cast<Sample *>(buffers[0]));
    partRead += count;
    if ((left -= count) == 0) filled--;
    return count;
  }
};

// SoapySDRPlay3 with an RSP1A. A state of the LNA takes 6 dB here.
class SdrPlay : public Radio {
  double trueGain() const override { return 60 - stages.at("IFGR") - 6 * stages.at("RFGR"); }
  double trueFilter() const override { return filter; }

 public:
  explicit SdrPlay(const Kwargs &args) : Radio(args) {
    stages = {{"IFGR", 50}, {"RFGR", 4}};
    setSampleRate(0, 0, 2e6);
  }
  std::string getDriverKey() const override { return "SDRplay"; }
  Numbers listSampleRates(int, size_t) const override { return {1e6, 2e6, 3e6, 4e6, 5e6, 10e6}; }
  Numbers listBandwidths(int, size_t) const override {
    return {200e3, 300e3, 600e3, 1536e3, 5e6, 6e6, 7e6, 8e6};
  }
  void setSampleRate(int, size_t, double hz) override {
    rate = hz;
    for (double width : listBandwidths(0, 0))
      if (width <= hz) filter = width;
  }
  void setBandwidth(int, size_t, double hz) override {
    const auto widths = listBandwidths(0, 0);
    filter = std::count(widths.begin(), widths.end(), hz) ? hz : 200e3;
  }
  std::vector<std::string> listGains(int, size_t) const override { return {"IFGR", "RFGR"}; }
  Range getGainRange(int, size_t, Name name) const override {
    return name == "IFGR" ? Range(20, 59) : Range(0, 9);
  }
};

// SoapyAirspy and libairspy. With `runs`, it keeps that rate whatever it is told.
class Airspy : public Radio {
  double runs;
  double trueRate() const override { return runs ? runs : rate == 2.5e6 ? rate : 10e6; }
  double largest() const override { return 0.5; }

 public:
  explicit Airspy(const Kwargs &args)
      : Radio(args), runs(args.count("runs") ? std::stod(args.at("runs")) : 0) {
    rate = 3e6;
  }
  std::string getDriverKey() const override { return "Airspy"; }
  Numbers listSampleRates(int, size_t) const override { return {10e6, 2.5e6}; }
};

// SoapyPlutoSDR on a link that carries one buffer in four. Its filter is as another program left it.
class Pluto : public Radio {
  double trueFilter() const override { return filter; }

 public:
  explicit Pluto(const Kwargs &args) : Radio(args) { rate = 2e6, filter = 400e3; }
  std::string getDriverKey() const override { return "PlutoSDR"; }
  SoapySDR::RangeList getBandwidthRange(int, size_t) const override { return {{200e3, 56e6}}; }
  void setBandwidth(int, size_t, double hz) override { filter = hz; }
  int readStream(Stream *stream, void *const *buffers, size_t wanted, int &flags, long long &timeNs,
                 long timeoutUs) override {
    taken += 3 * std::min(wanted, getStreamMTU(stream));
    return Radio::readStream(stream, buffers, wanted, flags, timeNs, timeoutUs);
  }
};

// SoapyRTLSDR, whose tuner hears nothing below 24 MHz.
class RtlSdr : public Radio {
  std::string direct = "0";
  double trueFilter() const override { return (direct == "2") == (center < 24e6) ? rate : 0; }

 public:
  explicit RtlSdr(const Kwargs &args) : Radio(args) { rate = 2048e3, stages = {{"TUNER", 0}}; }
  std::string getDriverKey() const override { return "RTLSDR"; }
  std::vector<std::string> listGains(int, size_t) const override { return {"TUNER"}; }
  Range getGainRange(int, size_t, Name) const override { return {0, 49.6}; }
  void writeSetting(Name key, Name value) override { direct = key == "direct_samp" ? value : direct; }
  std::string readSetting(Name key) const override { return key == "direct_samp" ? direct : ""; }
};

template <class Kind>
static SoapySDR::Registry entry(const char *name) {
  return {name, [](const Kwargs &args) { return SoapySDR::KwargsList{args}; },
          [](const Kwargs &args) -> SoapySDR::Device * { return new Kind(args); },
          SOAPY_SDR_ABI_VERSION};
}

static SoapySDR::Registry entries[] = {entry<HackRf>("hackrf"), entry<SdrPlay>("sdrplay"),
                                       entry<Airspy>("airspy"), entry<Pluto>("plutosdr"),
                                       entry<RtlSdr>("rtlsdr")};
