"""Mishaps of a typed table. Each befalls P03, unless its name begins with `all_`."""

import pandas as pd

WHO = "P03"


def theirs(table):
    return table["participant"] == WHO


def brisk(table):
    return theirs(table) & (table["activity"] == "brisk walking")


def everyone(table):
    return table["participant"].notna()


def edit(rows, column, change):
    """`change` is the new value, or makes it from the rows."""

    def plant(table):
        chosen = rows(table)
        table[column] = table[column].astype(object)
        table.loc[chosen, column] = change(table[chosen]) if callable(change) else change
        return table

    return plant


def times(rows, column, factor):
    return edit(rows, column, lambda part: (part[column].astype(float) * factor).round(3))


def swapped(first, second):
    def plant(table):
        table = table.astype({first: float, second: float})
        table.loc[theirs(table), [first, second]] = table.loc[theirs(table), [second, first]].values
        return table

    return plant


def rows_of_another(table):
    columns = ["ee_kj_min", "watch", "hr_bpm", "enmo_mg"]
    table.loc[theirs(table), columns] = table.loc[table["participant"] == "P02", columns].values
    return table


def entered_again(table):
    return pd.concat([table, table[theirs(table)].assign(participant="P15")])


def leak_in_half(table):
    table.loc[theirs(table) & table["activity"].str.contains("walking"), "ee_kj_min"] *= 0.45
    return table[~theirs(table) | (table["activity"] != "running")]


def labels_in_order(*order):
    return edit(theirs, "activity", lambda part: part["activity"].to_numpy()[list(order)])


# Each with the check that must answer it.
TABLE_MISHAPS = {
    "criterion_code": (edit(brisk, "ee_kj_min", -999), "missing_code"),
    "criterion_nines": (edit(brisk, "ee_kj_min", 999), "missing_code"),
    "criterion_zero": (edit(brisk, "ee_kj_min", 0), "missing_code"),
    "watch_code": (edit(brisk, "watch", 9999), "missing_code"),
    "watch_minus_one": (edit(brisk, "watch", -1), "values"),
    "heart_code": (edit(brisk, "hr_bpm", 999), "missing_code"),
    "heart_zero": (edit(brisk, "hr_bpm", 0), "values"),
    "movement_code": (edit(brisk, "enmo_mg", -99), "missing_code"),
    "criterion_tenfold": (times(brisk, "ee_kj_min", 10), "values"),
    "criterion_tenth": (times(brisk, "ee_kj_min", 0.1), "values"),
    "watch_tenfold": (times(brisk, "watch", 10), "large_error"),
    "heart_lacks_a_digit": (times(brisk, "hr_bpm", 0.1), "values"),
    "movement_tenfold": (times(brisk, "enmo_mg", 10), "values"),
    "letter_for_digit": (edit(brisk, "ee_kj_min", "2O.5"), "Refused"),
    "criterion_in_kcal": (times(theirs, "ee_kj_min", 1 / 4.184), "values"),
    "mask_leaks": (times(theirs, "ee_kj_min", 0.5), "values"),
    "mask_leaks_in_half": (leak_in_half, "values"),
    "watch_in_kcal": (times(theirs, "watch", 1 / 4.184), "scale"),
    "watch_totals": (times(theirs, "watch", 5), "scale"),
    "all_watch_in_kcal": (times(everyone, "watch", 1 / 4.184), "scale"),
    "movement_in_g": (times(theirs, "enmo_mg", 0.001), "values"),
    "mass_in_lb": (times(theirs, "mass_kg", 2.2046), "body"),
    "all_masses_in_lb": (times(everyone, "mass_kg", 2.2046), "body"),
    "mass_slip_in_one_row": (times(brisk, "mass_kg", 0.1), "body"),
    "age_zero": (edit(theirs, "age_y", 0), "body"),
    "sex_changes": (edit(brisk, "sex", "M"), "body"),
    "mass_height_swapped": (swapped("mass_kg", "height_cm"), "body"),
    "heart_movement_swapped": (swapped("hr_bpm", "enmo_mg"), "values"),
    "heart_filled_down": (edit(theirs, "hr_bpm", 72), "frozen"),
    "watch_filled_down": (edit(theirs, "watch", 6.1), "frozen"),
    "watch_is_the_criterion": (edit(theirs, "watch", lambda part: part["ee_kj_min"]), "copy"),
    "row_twice": (lambda table: pd.concat([table, table[brisk(table)]]), "copy"),
    "person_twice": (lambda table: pd.concat([table, table[theirs(table)]]), "copy"),
    "person_under_two_names": (entered_again, "copy"),
    "rows_of_another": (rows_of_another, "copy"),
    "activity_misspelt": (edit(brisk, "activity", "brisk wlaking"), "names"),
    "labels_swapped": (labels_in_order(4, 1, 2, 3, 0), "label"),
    "labels_shifted": (labels_in_order(1, 2, 3, 4, 0), "label"),
    "name_misspelt": (edit(brisk, "participant", "P3"), "names"),
}
