//! When a take was played. A page knows no time zone until it is opened, so it holds UTC.

/// "2026-12-24 23:05", from milliseconds since 1970.
pub(super) fn in_utc(milliseconds: i64) -> String {
    let minutes = milliseconds.div_euclid(60_000);
    let (days, minute) = (minutes.div_euclid(24 * 60), minutes.rem_euclid(24 * 60));
    // The calendar repeats every 400 years. Years that begin in March have their leap day last.
    let since_year_zero = days + 719_468;
    let (era, day) = (since_year_zero.div_euclid(146_097), since_year_zero.rem_euclid(146_097));
    let year = (day - day / 1460 + day / 36_524 - day / 146_096) / 365;
    let day = day - (365 * year + year / 4 - year / 100);
    let month = (5 * day + 2) / 153;
    let day = day - (153 * month + 2) / 5 + 1;
    let (year, month) = (400 * era + year + i64::from(month >= 10), (month + 2) % 12 + 1);
    format!("{year:04}-{month:02}-{day:02} {:02}:{:02}", minute / 60, minute % 60)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_are_right_around_leap_days_and_new_years() {
        let seconds = [0, 951_782_400, 951_868_740, 1_798_761_540, 1_798_761_600, 4_107_542_400];
        let dates = [
            "1970-01-01 00:00",
            "2000-02-29 00:00",
            "2000-02-29 23:59",
            "2026-12-31 23:59",
            "2027-01-01 00:00",
            "2100-03-01 00:00",
        ];
        assert_eq!(seconds.map(|seconds| in_utc(1000 * seconds)), dates);
    }
}
