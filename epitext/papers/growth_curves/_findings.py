"""What the paper concludes, and what we found."""

from epitext.papers._findings import Conclusion, Finding

CONCLUSIONS = (
    Conclusion(
        "A simple curve, a constant plus an exponential, fits the running total of cases in the "
        "first stage of each country's second wave.",
        "holds",
        "The curves follow the totals closely, though by the last week fitted they rise too fast.",
        source="Sections 2.3 and 4",
        rows=("*, least squares: R²", "*, least squares: RMSPE"),
    ),
    Conclusion(
        "Fitted by least squares, that curve follows the totals better than a rival curve, the "
        "hyperbola.",
        "holds",
        "It does so by a wide margin, in all four countries and on both of the paper's scores.",
        source="Sections 3.5 and 4",
        rows=("*, least squares: R*", "*, hyperbola: R*"),
    ),
    Conclusion(
        "Least squares, which minimises the sum of the squared errors, is the best of three ways "
        "to fit that curve.",
        "holds in part",
        "It is best if the errors are counted in cases, but not always if they are counted in per "
        "cent.",
        ("unequal-spacings",),
        source="Abstract, Section 3.5",
        rows=("Countries in which least squares has *",),
    ),
    Conclusion(
        "Cases had the highest growth rate in Switzerland.",
        "holds in part",
        "That is so for the second wave's cases alone. But the paper defines its growth rate as "
        "that of all cases so far, which grew fastest in Czechia.",
        ("two-growth-rates",),
        source="Abstract, Section 4",
        rows=("Country with the highest compound growth rate", "*: compound growth rate"),
    ),
    Conclusion(
        "New cases a day (“speed”) and the average size of the running total (“spreading power”) "
        "were highest in Poland, or in Belgium.",
        "holds in part",
        "The paper says both. Poland leads if we average over each country's own span of "
        "dates, and Belgium if we use the same dates for all.",
        ("poland-or-belgium",),
        source="Abstract for Poland, Section 4 for Belgium",
        rows=("Country with the highest sp*",),
    ),
    Conclusion(
        "The five-day forecasts of total cases agree well with what happened.",
        "holds in part",
        "Poland's come within 9%. But all are too high, by up to 26%, and a rule that repeats "
        "the previous week's new cases does better in every country. Earlier in the "
        "waves, the curve beats that rule about half of the time.",
        ("forecast-r-squared",),
        source="Section 4",
        rows=("The forecasts are in good agreement with the outcomes", "* of the forecast"),
    ),
)

FINDINGS = (
    Finding(
        "forecast-r-squared",
        "conclusion",
        "The forecasts' high scores are correlations, which can be high even when every forecast "
        "is far off.",
        "The paper scores its forecasts by R², where 1 is perfect, and prints 0.735 to 0.997. "
        "Those are squared correlations, and its own formula for R² gives −34 to 0.31, though that "
        "formula is too harsh on so short a forecast. More plainly, the forecasts typically miss "
        "by 6% to 18%, as the paper reports, where repeating the previous week's new cases misses "
        "by 1% to 5%.",
    ),
    Finding(
        "unequal-spacings",
        "conclusion",
        "Two of the ways of fitting need evenly spaced days, and were often given uneven ones.",
        "These two methods fit the curve to three chosen days, or to the sums of three "
        "blocks of days. Five of their eight printed curves come from uneven spacings. With equal "
        "blocks, the sums give a lower percentage error than least squares in Czechia and Poland, "
        "and tie in Switzerland.",
    ),
    Finding(
        "two-growth-rates",
        "conclusion",
        "The paper defines one growth rate and reports another.",
        "The paper defines and tests the growth of total cases, which is 1.5% to 4.3% a day. It "
        "reports 5.3% to 9.0%, the growth of its curve's exponential part. That is the more "
        "useful rate, but it ranks the countries differently.",
    ),
    Finding(
        "poland-or-belgium",
        "conclusion",
        "The abstract says that cases spread fastest in Poland, and the conclusions say Belgium.",
        "Each is right on one choice of dates, since Belgium's wave is given many more quiet days "
        "at its start. It also matters whether speed means the average day or the worst one.",
    ),
    Finding(
        "fit-r-squared",
        "result",
        "The fitted curves are scored by correlation, though the paper's formula for the score "
        "uses their errors.",
        "The two kinds of score, both called R², are equal for curves fitted by least squares, "
        "but can be far apart for others. The Swiss curve through three chosen days gets 0.978, "
        "where the paper's formula gives −7.6. Least squares comes first on either measure.",
    ),
    Finding(
        "test-of-a-total",
        "result",
        "The statistical test of growth shows only that the totals rose.",
        "The paper finds growth significant in every country, and so does our repeat of its test. "
        "But the test assumes independent errors, which a running total does not have, and even "
        "a fading epidemic passes it. The growth was real, but the p-values do not measure the "
        "evidence for it.",
    ),
    Finding(
        "czech-regression",
        "slip",
        "In the statistical test of Czechia's growth, the total of cases takes the place of time.",
        "The paper prints a t statistic of 23.266 for Czechia, where its method gives 67.8. "
        "Regressing the logarithm of the total on the total itself gives the printed standard "
        "error and statistic. The result is significant either way.",
    ),
)
