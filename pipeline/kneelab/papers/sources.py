"""The five papers, by the names that the report gives them."""

SOURCES = {
    "Faisal": "Faisal, Majumder, Scott, Mondal, Cowan and Deen 2021, doi:10.1109/JSEN.2020.3044784.",
    "Oubre": "Oubre, Daneault, Boyer, Kim, Jasim, Bonato and Lee 2020, doi:10.1109/TBME.2020.2988438.",
    "Wang": "Wang et al., IMU-based Smart Knee Pad for Walking Distance and Stride Count Measurement.",
    "Akhavanhezaveh": "Akhavanhezaveh and Abbasi-Kesbi 2021, doi:10.1049/htl2.12015.",
    "Teague": "Teague et al. 2020, doi:10.1109/JSEN.2020.2994552.",
}
