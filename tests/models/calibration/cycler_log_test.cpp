#include "models/calibration/cycler_log.hpp"

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>

#include "engine/core/error.hpp"

namespace simrun::fit {
namespace {

/// A cell is charged at 1 A for two hours, rests, and gives its 2 Ah back at 2 A. `row` formats
/// each row from the named values below, in which a charging current is positive.
std::string made_up_log(const std::string& header, const std::string& row) {
  struct Step {
    const char* letter;
    const char* name;
    int seconds;
    double amps, from_v, to_v;
  };
  const auto clock = [](int s) {
    return fmt::format("{:02}:{:02}:{:02}", s / 3600, s / 60 % 60, s % 60);
  };
  std::string text = header + "\n";
  int start_s = 0;
  int number = 0;
  for (const Step& step :
       {Step{"C", "CC Chg", 7200, 1, 3.1, 4.2}, Step{"R", "Rest", 600, 0, 4.15, 4.15},
        Step{"D", "CC DChg", 3600, -2, 4.07, 3}, Step{"R", "Rest", 600, 0, 3.1, 3.1}}) {
    ++number;
    for (int step_s = 0; step_s <= step.seconds; step_s += 120) {
      const int s = start_s + step_s;
      const double ah = std::abs(step.amps) * step_s / 3600;
      using fmt::arg;
      text += fmt::format(
          fmt::runtime(row + "\n"), arg("s", s), arg("min", s / 60), arg("h", s / 3600.0),
          arg("clock", clock(s)), arg("step_s", step_s), arg("step_clock", clock(step_s)),
          arg("step", number), arg("letter", step.letter), arg("name", step.name),
          arg("a", step.amps), arg("ma", 1000 * step.amps), arg("abs_a", std::abs(step.amps)),
          arg("ah", ah), arg("mah", 1000 * ah), arg("out_ah", step.amps < 0 ? ah : 0),
          arg("c", 25 + ah),
          arg("v", step.from_v + (step.to_v - step.from_v) * step_s / step.seconds));
    }
    start_s += step.seconds;
  }
  return text;
}

CyclerLog cycler_log_of(const std::string& text, const LogColumns& columns = {}) {
  Warnings warnings;
  return read_cycler_log(text, "f", columns, warnings);
}

void check_log(const std::string& text, const std::string& said, double tolerance = 1e-9) {
  const CyclerLog log = cycler_log_of(text);
  CAPTURE(log.reading);
  CHECK(log.reading.find(said) != std::string::npos);
  CHECK(log.samples.back().time_s - log.samples.front().time_s == doctest::Approx(12'000));
  CHECK(std::ranges::is_sorted(log.samples, {}, &Sample::time_s));
  const double fullest_ah = std::ranges::min(log.samples, {}, &Sample::drawn_ah).drawn_ah;
  CHECK(std::abs(log.samples.back().drawn_ah - fullest_ah - 2) < tolerance);
  CHECK(std::ranges::max(log.samples, {}, &Sample::current_a).current_a == 2);
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

TEST_CASE("cycler log: Maccor") {
  check_log(
      made_up_log(
          "Today's Date\t04/05/2019\tDate of Test:\t04/04/2019\n"
          "Rec#\tCyc#\tStep\tTest (Sec)\tStep (Sec)\tAmp-hr\tWatt-hr\tAmps\tVolts\tState\t"
          "DPt Time\tTemp 1",
          "1\t0\t{step}\t{s}\t{step_s}\t{ah}\t0\t{abs_a}\t{v}\t{letter}\t04/04/2019 {clock}\t0.0"),
      "'Temp 1', which seems to have no sensor; the sign of the current comes from 'State'; "
      "the charge agrees with 'Amp-hr'");
  check_log(
      made_up_log("Rec,Cycle C,Step,Test Time,Step Time,Capacity,Current,Voltage,MD",
                  "1,1,{step},  0d {clock}.00,  0d {step_clock}.00,{ah},{abs_a},{v},{letter}"),
      "no temperature");
  check_log(made_up_log("Rec#\tTestTime\tmAmp-hr\tmAmps\tVolts\tState",
                        "1\t{min}\t{mah}\t{ma}\t{v}\t{letter}"),
            "time 'TestTime' in min");
}

TEST_CASE("cycler log: Arbin") {
  check_log(made_up_log("Data_Point,Date_Time,Test_Time(s),Step_Time(s),Current(A),Voltage(V),"
                        "Discharge_Capacity(Ah),dV/dt(V/s),Aux_Voltage_1(V),Aux_dT/dt_1(C/s),"
                        "Aux_Temperature_1(C),Aux_Temperature_2(C)",
                        "1,04/04/2019 {clock},{s},{step_s},{a},{v},{out_ah},0,1,0,-273.1,{c}"),
            "temperature 'Aux_Temperature_2(C)' in degC; negative current discharges");
}

TEST_CASE("cycler log: Neware") {
  check_log(made_up_log(
                "DataPoint,Step Type,Time,Total Time,Current(A),Voltage(V),Spec. Cap.(mAh/g),"
                "DChg. Cap.(Ah),Date,T1(℃)",
                "1,{name},{step_clock},{clock},{abs_a},{v},{mah},{out_ah},2024-01-02 {clock},{c}"),
            "temperature 'T1(℃)' in degC; the sign of the current comes from 'Step Type'");
  const std::string header =
      "Record Index,Status,Step,Cur(mA),Voltage(V),Relative Time(h:min:s.ms)";
  const std::string row = "1,{name},{step},{ma},{v},{step_clock}.000";
  check_log(made_up_log(header + ",Absolute Time", row + ",2024-01-02 {clock}"),
            "'Absolute Time' as dates");
  check_log(made_up_log(header, row), "added up the times of 4 steps");
}

TEST_CASE("cycler log: BioLogic, Basytec and the Battery Data Format") {
  std::string biologic = made_up_log(
      "EC-Lab ASCII FILE\nNb header lines : 5\nNs      0      1\n\nmode\tI Range\ttime/s\tstep "
      "time/s\t"
      "control/V/mA\tEwe/V\tEcell/V\t<I>/mA\tdq/mA.h\tCapacity/mA.h\tTemperature/\uFFFDC\t",
      "1\t41\t{s}\t{step_s}\t{ma}\t1\t{v:.7E}\t{ma}\t0\t{mah:.7E}\t{c:.7E}");
  std::replace(biologic.begin() + biologic.find("\n1\t"), biologic.end(), '.', ',');
  check_log(biologic, "voltage 'Ecell/V' in V, temperature");
  check_log(
      made_up_log("~Resultfile from Basytec Battery Test System\n~Start of Test: 12.03.2020 "
                  "10:00:00\n~\n~Time[h] DataSet t-Step[h] Command U[V] I[A] Ah-Step T1[°C] State",
                  "{h} 1 0 {letter} {v} {a} {ah} {c} 1"),
      "temperature 'T1[°C]' in degC");
  check_log(
      made_up_log("Unix Time / s,Test Time / s,Voltage / V,Current / A,Ambient Temperature / degC,"
                  "Surface Temperature T1 / degC,Discharging Capacity / Ah",
                  "17000{s:05},{s},{v},{a},20,{c},{out_ah}"),
      "'Surface Temperature T1 / degC' in degC");
  check_log(made_up_log("test_time_second,voltage_volt,current_ampere,temperature_t1_celsius",
                        "{s},{v},{a},{c}"),
            "'temperature_t1_celsius' in degC");
}

TEST_CASE("cycler log: small faults are mended and counted") {
  const std::string clean = made_up_log("time_s,temp_c,current_a,voltage_v", "{s},{c},{a},{v}");
  check_log(replaced(clean, "\n7200,25,", "\n7199.9,25,"), "held the time in 1 row");
  check_log(replaced(clean, "\n7320,", "\n0,"), "skipped 1 row with a stray time");
  check_log(replaced(clean, "\n7320,25,", "\n7320,NaN,"), "filled 1 gap in the temperature");
  check_log(clean + "12001,25,0", "skipped 1 row without a time, a current or a voltage");
}

TEST_CASE("cycler log: what would give a wrong capacity is refused") {
  using doctest::Contains;
  CHECK_THROWS_WITH_AS(cycler_log_of(made_up_log("time_s,current_a,voltage_v", "{s},{abs_a},{v}")),
                       Contains("seems to lack its sign"), InputError);
  CHECK_THROWS_WITH_AS(cycler_log_of(made_up_log("time_s,current_a,voltage_v", "{step_s},{a},{v}")),
                       Contains("time goes back"), InputError);
  const std::string in_ma =
      made_up_log("time_s,current,voltage_v,capacity_ah", "{s},{ma},{v},{ah}");
  CHECK_THROWS_WITH_AS(cycler_log_of(in_ma),
                       Contains("counts 2 Ah in the discharges, but current and time give 2000 Ah"),
                       InputError);
  CHECK(cycler_log_of(in_ma, {.current = {"", "mA"}}).reading.find("agrees") != std::string::npos);
}

}  // namespace
}  // namespace simrun::fit
