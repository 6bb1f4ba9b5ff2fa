"""A supersonic wing in gusts: a sharp edge, the worst 1 − cosine gust, and continuous turbulence."""

from pathlib import Path

import aeroelastic

case = aeroelastic.load(Path(__file__).with_name("gust.toml"))
sharp = case.response()
sharp.plot().savefig("sharp_gust.png")
overshoot = sharp.peaks["root_bending_moment"].value / sharp.root_bending_moment[-1]
print(f"A sharp edge bends the root {overshoot:.2f} times as much as the steady wind behind it.")

result = case.with_values(
    {
        "title": "Supersonic wing in gusts",
        "response.gust": {"velocity": "10 m/s"},
        "response.worst_gust": {"shortest": "2 m", "longest": "20 m"},
        "response.turbulence": {"rms_velocity": "2 m/s"},
    }
).response()
result.plot("worst-gust").savefig("worst_gust.png")
result.plot("spectra").savefig("spectra.png")
print(f"The worst 1 − cosine gust is {result.worst_gust.length:.2f} m long: {result.worst_gust.peak:.2f} N·m.")
print(f"Turbulence of 2 m/s gives {result.turbulence.rms['root_bending_moment']:.2f} N·m RMS.")
