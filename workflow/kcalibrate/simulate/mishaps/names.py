"""The mishaps by kind, with their lines in the manual. The config imports this: use no numpy."""

from collections.abc import Iterable

from kcalibrate.base.errors import suggest

BY_KIND = {
    "traits": {
        "all_masses_in_lb": "Everyone's mass is in pounds",
        "all_heights_in_inches": "Everyone's height is in inches",
        "mass_in_lb": "One mass is in pounds",
        "height_in_inches": "One height is in inches",
        "height_in_metres": "One height is in metres",
        "mass_height_swapped": "Mass and height are in each other's column",
        "mass_decimal_slip": "A mass has lost its decimal point",
        "mass_missing_code": "An unknown mass is typed as 999",
        "age_zero": "An unknown age is typed as 0",
        "age_in_months": "An age is in months",
        "age_is_birth_year": "The year of birth stands for the age",
        "rest_in_kcal_day": "`rmr_kj_min` is in kcal/day",
        "rest_in_kcal_min": "`rmr_kj_min` is in kcal/min",
    },
    "heart": {
        "hr_frozen": "Heart rate holds one value for a third of the visit",
        "hr_dead": "The strap gives zeros, or no beats, for a third of the visit",
        "hr_doubled": "Each beat counts twice for five minutes",
        "hr_halved": "Every second beat is missed for five minutes",
        "hr_missing_code": "Two minutes of heart rate are −999",
        "hr_breathing_swapped": "Heart rate and breathing rate are in each other's column",
    },
    "gases": {
        "vo2_frozen": "VO₂ holds one value for a third of the visit",
        "mask_leak_in_bouts": "The mask loses 45 to 60% of both gases in the two hardest bouts",
        "mask_leak_throughout": "The mask loses 45 to 60% of both gases in the whole visit",
        "mask_leak_slight": "The mask loses 15 to 30% of both gases in the whole visit",
        "mask_off": "Both gases are near zero for five minutes",
        "gases_swapped": "VO₂ and VCO₂ are in each other's column",
        "vo2_in_litres": "Both gases are in L/min, and declared as mL/min",
        "o2_analyser_drifts": "VO₂ drifts to 20 to 35% too high by the end",
        "co2_analyser_drifts": "VCO₂ drifts to 25 to 40% too low by the end",
        "co2_analyser_dies": "VCO₂ is near zero from mid-visit",
        "vo2_missing_code": "One breath in fifty has 9999 for both gases",
        "vo2_negative_code": "One breath in fifty has −999 for both gases",
    },
    "motion": {
        "axis_dead": "One axis reads 0",
        "axis_copied": "One axis is a copy of another",
        "acc_frozen": "The accelerometer holds one sample for a third of the visit",
        "acc_on_table": "The accelerometer lies on the table for the whole visit",
        "acc_on_table_partly": "The accelerometer lies on the table from mid-visit",
        "acc_upside_down": "The accelerometer is worn upside down",
        "acc_in_g": "Acceleration is in g, and declared as mg",
        "acc_in_m_s2": "Acceleration is in m/s², and declared as mg",
        "acc_half_rate": "The accelerometer recorded at half the declared rate",
        "acc_double_rate": "The accelerometer recorded at twice the declared rate",
        "acc_clipped": "The range is ±2 g, or ±1.5 g for a person who hardly reaches that",
        "acc_missing_code": "Ten seconds of acceleration are 9999",
        "acc_battery_flat": "The accelerometer's file ends in mid-visit",
    },
    "clocks": {
        "clock_two_minutes_off": "The worn device's clock is two minutes ahead",
        "clock_hour_off": "The worn device's clock is an hour ahead",
        "cart_clock_two_minutes_off": "The cart's clock is two minutes behind",
    },
    "labels": {
        "bout_labels_swapped": "The easiest and the hardest bout have each other's name",
        "bout_mislabelled": "The hardest bout has the name of the second easiest",
        "activity_misspelt": "Two letters of an activity are transposed",
        "bouts_shifted": "Each bout has the name of the next, and the last is not listed",
        "bouts_overlap": "A bout ends in the middle of the next",
        "bout_entered_twice": "A row of the bouts sheet is repeated",
        "bout_wrong_day": "A bout is dated a day late",
    },
    "files": {
        "cart_file_cut": "The cart's file ends in mid-row, shortly before the last bout does",
        "cart_rows_twice": "The cart's rows were exported twice into one file",
        "cart_path_of_another": "The recordings sheet names another person's cart file",
        "cart_file_copied": "The cart's file is a copy of another person's",
        "cart_file_copied_resaved": "The same, saved again with Windows line ends",
        "acc_file_copied": "The accelerometer's file is a copy of another person's",
        "cart_files_swapped": "Two people have each other's cart file",
        "acc_files_swapped": "Two people have each other's accelerometer file",
        "person_entered_twice": "All of a person's rows and files are those of another",
    },
    "days": {
        "daily_counts_dead": "Counts are 0 on all days",
        "daily_counts_dead_some_days": "Counts are 0 on the last third of the days",
        "daily_counts_stuck": "Counts are 32767 for six hours",
        "daily_hr_frozen": "Heart rate holds one value for a day",
        "daily_hr_artefacts": "Bursts of 190 to 240 beats/min fill about 4% of the minutes",
        "daily_day_repeated": "A day is a copy of the day before",
        "daily_record_of_another": "The record is a copy of another person's",
        "daily_on_table": "The monitor lies on a table for the last third of the days",
        "daily_in_post": "The monitor is in the post for the last three days: jolts, and no heart rate",
        "daily_counts_hr_swapped": "Counts and heart rate are in each other's column",
        "daily_shorter_epoch": "The record has epochs of half the declared length",
        "daily_longer_epoch": "The record has epochs of twice the declared length",
        "sleeping_hr_above_waking": "`shr_bpm` is 15 beats/min above the record's median",
    },
    "isotopes": {
        "dlw_dose_tenfold": "The dose of ¹⁸O is typed ten times too large",
        "dlw_dates_year_off": "The dose and the samples are dated a year early",
        "dlw_sample_off": "The last sample's ¹⁸O is 3‰ too high",
        "dlw_samples_swapped": "The first and the last sample have each other's values",
        "dlw_isotopes_swapped": "Deuterium and ¹⁸O are in each other's column",
    },
}
KIND_OF = {name: kind for kind, names in BY_KIND.items() for name in names}
IN_EVERYONE = ("all_masses_in_lb", "all_heights_in_inches")


def fault_in(mishaps: Iterable[str], people: int | None) -> tuple[str, str] | None:
    """The cause and the remedy, if the list is wrong whatever the cohort's design."""
    names = list(mishaps)
    for name in names:
        if name not in KIND_OF:
            return (
                f"unknown mishap '{name}'",
                f"{suggest(name, KIND_OF)} docs/simulation.md has all.",
            )
        if name in IN_EVERYONE and names.count(name) > 1:
            return f"'{name}' is listed twice, but befalls everyone", "List it once."
    needed = sum(name not in IN_EVERYONE for name in names)
    if people is not None and needed > people:
        cause = f"{needed} mishaps need a person each, and the cohort has {people}"
        return cause, "Raise `simulation.participants`, or list fewer mishaps."
    return None
