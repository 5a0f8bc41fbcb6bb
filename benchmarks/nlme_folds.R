# Leave-one-participant-out with nlme. Prints the median seconds of three runs, then the predictions.
library(nlme)
walking <- read.csv(commandArgs(TRUE)[1])
predicted <- numeric(nrow(walking))
seconds <- replicate(3, system.time(for (person in unique(walking$participant)) {
  own <- walking$participant == person
  fit <- lme(aee_kj_min ~ mass_kg * acc_g, random = ~ 1 | participant, data = walking[!own, ])
  predicted[own] <<- predict(fit, walking[own, ], level = 0)
})[["elapsed"]])
cat(format(c(median(seconds), predicted), digits = 15), sep = "\n")
