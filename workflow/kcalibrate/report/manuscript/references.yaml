# The works that a manuscript may cite, by their BibTeX keys.

bland1986:
  authors: ["Bland JM", "Altman DG"]
  year: "1986"
  title: "Statistical methods for assessing agreement between two methods of clinical measurement"
  journal: "The Lancet"
  volume: "327"
  pages: "307-310"
  doi: "10.1016/S0140-6736(86)90837-8"

bland1999:
  authors: ["Bland JM", "Altman DG"]
  year: "1999"
  title: "Measuring agreement in method comparison studies"
  journal: "Statistical Methods in Medical Research"
  volume: "8"
  pages: "135-160"
  doi: "10.1177/096228029900800204"

bland2007:
  authors: ["Bland JM", "Altman DG"]
  year: "2007"
  title: "Agreement between methods of measurement with multiple observations per individual"
  journal: "Journal of Biopharmaceutical Statistics"
  volume: "17"
  pages: "571-582"
  doi: "10.1080/10543400701329422"

zou2013:
  authors: ["Zou GY"]
  year: "2013"
  title: "Confidence interval estimation for the Bland-Altman limits of agreement with multiple observations per individual"
  journal: "Statistical Methods in Medical Research"
  volume: "22"
  pages: "630-642"
  doi: "10.1177/0962280211402548"

mcgraw1996:
  authors: ["McGraw KO", "Wong SP"]
  year: "1996"
  title: "Forming inferences about some intraclass correlation coefficients"
  journal: "Psychological Methods"
  volume: "1"
  pages: "30-46"
  doi: "10.1037/1082-989X.1.1.30"

lin1989:
  authors: ["Lin LI"]
  year: "1989"
  title: "A concordance correlation coefficient to evaluate reproducibility"
  journal: "Biometrics"
  volume: "45"
  pages: "255-268"
  doi: "10.2307/2532051"

schuirmann1987:
  authors: ["Schuirmann DJ"]
  year: "1987"
  title: "A comparison of the two one-sided tests procedure and the power approach for assessing the equivalence of average bioavailability"
  journal: "Journal of Pharmacokinetics and Biopharmaceutics"
  volume: "15"
  pages: "657-680"
  doi: "10.1007/BF01068419"

weir1949:
  authors: ["Weir JB"]
  year: "1949"
  title: "New methods for calculating metabolic rate with special reference to protein metabolism"
  journal: "The Journal of Physiology"
  volume: "109"
  pages: "1-9"
  doi: "10.1113/jphysiol.1949.sp004363"

weir2005:
  authors: ["Weir JP"]
  year: "2005"
  title: "Quantifying test-retest reliability using the intraclass correlation coefficient and the SEM"
  journal: "Journal of Strength and Conditioning Research"
  volume: "19"
  pages: "231-240"
  doi: "10.1519/15184.1"

greenhouse1959:
  authors: ["Greenhouse SW", "Geisser S"]
  year: "1959"
  title: "On methods in the analysis of profile data"
  journal: "Psychometrika"
  volume: "24"
  pages: "95-112"
  doi: "10.1007/BF02289823"

hopkins2000:
  authors: ["Hopkins WG"]
  year: "2000"
  title: "Measures of reliability in sports medicine and science"
  journal: "Sports Medicine"
  volume: "30"
  pages: "1-15"
  doi: "10.2165/00007256-200030010-00001"

henry2005:
  authors: ["Henry CJK"]
  year: "2005"
  title: "Basal metabolic rate studies in humans: measurement and development of new equations"
  journal: "Public Health Nutrition"
  volume: "8"
  pages: "1133-1152"
  doi: "10.1079/PHN2005801"

mifflin1990:
  authors: ["Mifflin MD", "St Jeor ST", "Hill LA", "Scott BJ", "Daugherty SA", "Koh YO"]
  year: "1990"
  title: "A new predictive equation for resting energy expenditure in healthy individuals"
  journal: "The American Journal of Clinical Nutrition"
  volume: "51"
  pages: "241-247"
  doi: "10.1093/ajcn/51.2.241"

vanhees2013:
  authors: ["van Hees VT", "Gorzelniak L", "Dean León EC", "Eder M", "Pias M", "Taherian S", "others"]
  year: "2013"
  title: "Separating movement and gravity components in an acceleration signal and implications for the assessment of human daily physical activity"
  journal: "PLOS ONE"
  volume: "8"
  pages: "e61691"
  doi: "10.1371/journal.pone.0061691"

vahaypya2015:
  authors: ["Vähä-Ypyä H", "Vasankari T", "Husu P", "Suni J", "Sievänen H"]
  year: "2015"
  title: "A universal, accurate intensity-based classification of different physical activities using raw data of accelerometer"
  journal: "Clinical Physiology and Functional Imaging"
  volume: "35"
  pages: "64-70"
  doi: "10.1111/cpf.12127"

neishabouri2022:
  authors: ["Neishabouri A", "Nguyen J", "Samuelsson J", "Guthrie T", "Biggs M", "Wyatt J", "others"]
  year: "2022"
  title: "Quantification of acceleration as activity counts in ActiGraph wearable"
  journal: "Scientific Reports"
  volume: "12"
  pages: "11958"
  doi: "10.1038/s41598-022-16003-x"

pustejovsky2018:
  authors: ["Pustejovsky JE", "Tipton E"]
  year: "2018"
  title: "Small-sample methods for cluster-robust variance estimation and hypothesis testing in fixed effects models"
  journal: "Journal of Business & Economic Statistics"
  volume: "36"
  pages: "672-683"
  doi: "10.1080/07350015.2016.1247004"

pedregosa2011:
  authors: ["Pedregosa F", "Varoquaux G", "Gramfort A", "Michel V", "Thirion B", "Grisel O", "others"]
  year: "2011"
  title: "Scikit-learn: machine learning in Python"
  journal: "Journal of Machine Learning Research"
  volume: "12"
  pages: "2825-2830"

swamy1972:
  authors: ["Swamy PAVB", "Arora SS"]
  year: "1972"
  title: "The exact finite sample properties of the estimators of coefficients in the error components regression models"
  journal: "Econometrica"
  volume: "40"
  pages: "261-275"
  doi: "10.2307/1909405"

parker2016:
  authors: ["Parker RA", "Weir CJ", "Rubio N", "Rabinovich R", "Pinnock H", "Hanley J", "others"]
  year: "2016"
  title: "Application of mixed effects limits of agreement in the presence of multiple sources of variability: exemplar from the comparison of several devices to measure respiratory rate in COPD patients"
  journal: "PLOS ONE"
  volume: "11"
  pages: "e0168321"
  doi: "10.1371/journal.pone.0168321"

parker2020:
  authors: ["Parker RA", "Scott C", "Inácio V", "Stevens NT"]
  year: "2020"
  title: "Using multiple agreement methods for continuous repeated measures data: a tutorial for practitioners"
  journal: "BMC Medical Research Methodology"
  volume: "20"
  pages: "154"
  doi: "10.1186/s12874-020-01022-x"

passing1983:
  authors: ["Passing H", "Bablok W"]
  year: "1983"
  title: "A new biometrical procedure for testing the equality of measurements from two different analytical methods. Application of linear regression procedures for method comparison studies in clinical chemistry, part I"
  journal: "Journal of Clinical Chemistry and Clinical Biochemistry"
  volume: "21"
  pages: "709-720"
  doi: "10.1515/cclm.1983.21.11.709"

linnet1993:
  authors: ["Linnet K"]
  year: "1993"
  title: "Evaluation of regression procedures for methods comparison studies"
  journal: "Clinical Chemistry"
  volume: "39"
  pages: "424-432"
  doi: "10.1093/clinchem/39.3.424"

ludbrook1997:
  authors: ["Ludbrook J"]
  year: "1997"
  title: "Comparing methods of measurement"
  journal: "Clinical and Experimental Pharmacology and Physiology"
  volume: "24"
  pages: "193-203"
  doi: "10.1111/j.1440-1681.1997.tb01807.x"

korn1998:
  authors: ["Korn EL", "Graubard BI"]
  year: "1998"
  title: "Confidence intervals for proportions with small expected number of positive counts estimated from survey data"
  journal: "Survey Methodology"
  volume: "24"
  pages: "193-201"

brunner1997:
  authors: ["Brunner E", "Dette H", "Munk A"]
  year: "1997"
  title: "Box-type approximations in nonparametric factorial designs"
  journal: "Journal of the American Statistical Association"
  volume: "92"
  pages: "1494-1502"

davidian1987:
  authors: ["Davidian M", "Carroll RJ"]
  year: "1987"
  title: "Variance function estimation"
  journal: "Journal of the American Statistical Association"
  volume: "82"
  pages: "1079-1091"
  doi: "10.1080/01621459.1987.10478543"

lin2000:
  authors: ["Lin LI"]
  year: "2000"
  title: "Total deviation index for measuring individual agreement with applications in laboratory performance and bioequivalence"
  journal: "Statistics in Medicine"
  volume: "19"
  pages: "255-270"

nadeau2003:
  authors: ["Nadeau C", "Bengio Y"]
  year: "2003"
  title: "Inference for the generalization error"
  journal: "Machine Learning"
  volume: "52"
  pages: "239-281"
  doi: "10.1023/A:1024068626366"

tsamardinos2018:
  authors: ["Tsamardinos I", "Greasidou E", "Borboudakis G"]
  year: "2018"
  title: "Bootstrapping the out-of-sample predictions for efficient and accurate cross-validation"
  journal: "Machine Learning"
  volume: "107"
  pages: "1895-1922"
  doi: "10.1007/s10994-018-5714-4"

wald1940:
  authors: ["Wald A"]
  year: "1940"
  title: "The fitting of straight lines if both variables are subject to error"
  journal: "The Annals of Mathematical Statistics"
  volume: "11"
  pages: "284-300"
  doi: "10.1214/aoms/1177731868"

woodruff1952:
  authors: ["Woodruff RS"]
  year: "1952"
  title: "Confidence intervals for medians and other position measures"
  journal: "Journal of the American Statistical Association"
  volume: "47"
  pages: "635-646"
  doi: "10.1080/01621459.1952.10483443"

schoeller1988:
  authors: ["Schoeller DA"]
  year: "1988"
  title: "Measurement of energy expenditure in free-living humans by using doubly labeled water"
  journal: "The Journal of Nutrition"
  volume: "118"
  pages: "1278-1289"
  doi: "10.1093/jn/118.11.1278"

speakman2021:
  authors: ["Speakman JR", "Yamada Y", "Sagayama H", "Berman ESF", "Ainslie PN", "Andersen LF", "others"]
  year: "2021"
  title: "A standard calculation methodology for human doubly labeled water studies"
  journal: "Cell Reports Medicine"
  volume: "2"
  pages: "100203"
  doi: "10.1016/j.xcrm.2021.100203"

argent2022:
  authors: ["Argent R", "Hetherington-Rauth M", "Stang J", "Tarp J", "Ortega FB", "Molina-Garcia P", "others"]
  year: "2022"
  title: "Recommendations for determining the validity of consumer wearables and smartphones for the estimation of energy expenditure: expert statement and checklist of the INTERLIVE network"
  journal: "Sports Medicine"
  volume: "52"
  pages: "1817-1832"
  doi: "10.1007/s40279-022-01665-4"

molder2021:
  authors: ["Mölder F", "Jablonski KP", "Letcher B", "Hall MB", "Tomkins-Tinch CH", "Sochat V", "others"]
  year: "2021"
  title: "Sustainable data analysis with Snakemake"
  journal: "F1000Research"
  volume: "10"
  pages: "33"
  doi: "10.12688/f1000research.29032.2"

weippert2013:
  authors: ["Weippert M", "Stielow J", "Kumar M", "Kreuzfeld S", "Rieger A", "Stoll R"]
  year: "2013"
  title: "Tri-axial high-resolution acceleration for oxygen consumption estimation: validation of a multi-sensor device and a novel analysis method"
  journal: "Applied Physiology, Nutrition, and Metabolism"
  volume: "38"
  pages: "345-351"
  doi: "10.1139/apnm-2012-0228"

brandes2012:
  authors: ["Brandes M", "van Hees VT", "Hannöver V", "Brage S"]
  year: "2012"
  title: "Estimating energy expenditure from raw accelerometry in three types of locomotion"
  journal: "Medicine & Science in Sports & Exercise"
  volume: "44"
  pages: "2235-2242"
  doi: "10.1249/MSS.0b013e318260402b"

brage2007:
  authors: ["Brage S", "Ekelund U", "Brage N", "Hennings MA", "Froberg K", "Franks PW", "Wareham NJ"]
  year: "2007"
  title: "Hierarchy of individual calibration levels for heart rate and accelerometry to measure physical activity"
  journal: "Journal of Applied Physiology"
  volume: "103"
  pages: "682-692"
  doi: "10.1152/japplphysiol.00092.2006"

johansson2006:
  authors: ["Johansson HP", "Rossander-Hulthén L", "Slinde F", "Ekblom B"]
  year: "2006"
  title: "Accelerometry combined with heart rate telemetry in the assessment of total energy expenditure"
  journal: "British Journal of Nutrition"
  volume: "95"
  pages: "631-639"
  doi: "10.1079/BJN20051527"

keytel2005:
  authors: ["Keytel LR", "Goedecke JH", "Noakes TD", "Hiiloskorpi H", "Laukkanen R", "van der Merwe L", "Lambert EV"]
  year: "2005"
  title: "Prediction of energy expenditure from heart rate monitoring during submaximal exercise"
  journal: "Journal of Sports Sciences"
  volume: "23"
  pages: "289-297"
  doi: "10.1080/02640410470001730089"
