"""What the paper concludes, and what we found."""

from epitext.papers._findings import Conclusion, Finding

CONCLUSIONS = (
    Conclusion(
        "A model with unreported cases gives R₀, the number of people that one case infects, from "
        "the growth of reported cases.",
        "holds",
        "Every formula follows, given the assumed length of illness and share of cases reported.",
        source="Section 3",
        rows=("Formula for *", "χ2 is the dominant eigenvalue of A"),
    ),
    Conclusion(
        "Palestine had fewer reported cases and deaths per person than most of its neighbours.",
        "holds",
        "Public counts confirm this. Eight of the nine neighbours had more deaths per person, and "
        "five had more cases.",
        source="Abstract, Section 5",
        rows=("Fewer * per million than most of the nine neighbours",),
    ),
    Conclusion(
        "If the paper's results are correct, Palestine's few deaths show that it managed the "
        "epidemic well, compared with its neighbours.",
        "does not follow",
        "It may have, and its deaths per case were among the lowest. But deaths per case also "
        "depend on the ages of the people infected, and on how much testing is done.",
        ("few-deaths", "no-delay"),
        source="Sections 4 and 5",
        rows=("Few deaths show good management", "Deaths per 1,000 cases, Palestine"),
    ),
    Conclusion(
        "The deaths point to between 506 and 2,026 cases on 22 April 2020.",
        "holds in part",
        "They do point to hundreds or thousands, but the three deaths used are too few for so "
        "narrow a range.",
        ("three-deaths", "last-row"),
        source="Abstract, Section 2",
        rows=("Cases inferred from deaths, *",),
    ),
    Conclusion(
        "R₀ is 1.54, and so is still above 1, the threshold for an epidemic to grow.",
        "holds in part",
        "The daily counts of 5 March to 11 April point to a value above 1 on average, with a best "
        "estimate of 1.38. But those of 1 to 19 April cannot tell growth from decline, and 1.54 "
        "comes from a week in which East Jerusalem entered the total.",
        ("rising-total", "east-jerusalem"),
        source="Abstract, Sections 4 and 5",
        rows=("Growth rate χ2", "R0", "R0 is greater than 1"),
    ),
    Conclusion(
        "The epidemic is forecast to peak on 22 to 27 May, at 11,014 cases at best and 113,171 at "
        "worst.",
        "does not follow",
        "Other assumptions fit the data as well, and give peaks that are far higher, far lower or "
        "weeks later.",
        ("first-guess", "two-transmission-rates", "one-in-a-hundred", "sum-of-peaks"),
        source="Abstract, Section 5",
        rows=(
            "SEIR peak of infectious people",
            "Date of the * peak",
            "Transmission rate τ",
            "Total infected cases in the SIRU model",
        ),
    ),
)

FINDINGS = (
    Finding(
        "rising-total",
        "conclusion",
        "The method puts R₀ above 1 whenever the total of cases rises.",
        "The paper fits an exponential curve to all cases so far, and turns its growth rate into "
        "R₀. But that total rises even while an epidemic fades: daily cases that fall by 15% a day "
        "can give R₀ = 1.31. So the result, which the paper itself calls very sensitive to the "
        "data, cannot show that the epidemic was still growing.",
    ),
    Finding(
        "east-jerusalem",
        "conclusion",
        "R₀ comes from one week's rise in cases, and most of that is in East Jerusalem, which "
        "entered the total that week.",
        "The paper gets R₀ = 1.54 from eight days in which its total rises by 159. About 70 come "
        "in a leap as East Jerusalem enters the total, about 40 are later cases there, and the "
        "rest are elsewhere. The same method gives 1.22 without East Jerusalem, and 1.37 with it, "
        "after the leap.",
    ),
    Finding(
        "first-guess",
        "conclusion",
        "The worst-case peak depends on the first guess given to the program that fits the model.",
        "The peak of 113,171 comes from three rates that the author's notebook fits to a single "
        "equation. Other rates solve it equally well, with peaks from about 50,000 to over a "
        "million. The peak's date moves much less, by a few weeks.",
    ),
    Finding(
        "two-transmission-rates",
        "conclusion",
        "The best-case forecast assumes faster spread than the paper's R₀ of 1.54.",
        "The paper prints a transmission rate beside R₀ = 1.54, but by its own formula that rate "
        "gives 2.26. The forecast uses the printed rate. With the rate behind 1.54 the peak is "
        "about a third as high, and comes a month or more later, depending on the starting date.",
    ),
    Finding(
        "three-deaths",
        "conclusion",
        "The range of 506 to 2,026 cases rests on three deaths.",
        "The paper's range allows for doubt about the share of infections that are fatal, but not "
        "for chance. Three deaths could well occur where fewer than one, or nearly nine, were "
        "expected. That widens the range to about 100 to 5,900, whose lower end is below the "
        "number reported.",
    ),
    Finding(
        "few-deaths",
        "conclusion",
        "Few deaths need not mean good management.",
        "The paper sets deaths against the cases of 18 days earlier, and says that its results, "
        "“if correct”, show good management. Palestine's ratio is indeed among the lowest. But "
        "younger patients, or testing that finds more of the mild cases, would also give a low "
        "ratio, and the comparison cannot tell these causes apart.",
    ),
    Finding(
        "one-in-a-hundred",
        "result",
        "The height of the best-case peak rests on assuming that 1% of people can be infected.",
        "Section 3 makes the whole population susceptible, while Section 4 and the results use one "
        "person in a hundred. Early growth cannot tell these apart. R₀ is the same either way, but "
        "the peak is proportional to the number assumed.",
    ),
    Finding(
        "sum-of-peaks",
        "result",
        "The best case of 11,014 adds up two peaks that fall on different days.",
        "The paper gives 8,095 reported and 2,919 unreported cases, 11,014 in all. The first is "
        "the peak of the people without symptoms, and the two peaks fall on different days. In the "
        "same run the number of reported cases who are ill at once peaks at 4,379, and about "
        "26,000 cases are reported in all.",
    ),
    Finding(
        "no-delay",
        "result",
        "The table of death rates leaves out the stated delay from case to death.",
        "The text says that Table 1 divides deaths by the cases of 18 days earlier, but its values "
        "use the cases of the same day. With the delay, Palestine's 7 deaths per 1,000 cases "
        "become 23 and Egypt's 76 become 268. Palestine's ratio is still among the lowest.",
    ),
    Finding(
        "last-row",
        "result",
        "The results for 22 April use earlier counts.",
        "The text gives 466 cases and 4 deaths for 22 April, but the results for that day follow "
        "from the last row of Table 4, with 449 and 3. The fourth death would raise the cases "
        "inferred from deaths to between 676 and 2,704. But growth had also slowed by 22 April, "
        "and allowing for both gives 429 to 1,718.",
    ),
    Finding(
        "shifted-dates",
        "result",
        "Some of the paper's dates are a few days out.",
        "The text quotes two values of the 18-day growth, and dates them two and three days later "
        "than the counts of Table 4 imply. The peak of 22 May comes from a run that starts on 3 "
        "March, earlier than the paper says. No conclusion turns on these few days.",
    ),
    Finding(
        "curve-origin",
        "result",
        "The printed curve of total cases differs a little from the one fitted.",
        "The fit makes the factor before the exponential 309.1 with time counted from 12 April, "
        "which is 33.4 with time counted from 5 March. The paper prints 30.91, and the forecasts "
        "of Table 3 inherit this. The printed curve starts on 6 January, where the text has 15 "
        "February.",
    ),
    Finding(
        "first-growth-rate",
        "slip",
        "The growth rate of 0.06 a day is first given as 3.16.",
        "That value comes from a fit to all the totals, in which time is not measured in days. The "
        "same paragraph goes on to 0.06 a day, which every result uses.",
    ),
    Finding(
        "rate-for-time",
        "slip",
        "A rate of one seventh a day is printed as 7.",
        "The abstract and the discussion give 7 as the rate at which people leave the stage "
        "without symptoms. That stage lasts 7 days, and the results use the intended rate.",
    ),
)
