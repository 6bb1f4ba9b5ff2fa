"""The names that programs and people give to the columns of a trajectory, in order of preference."""

from collections.abc import Mapping


def _names(listing: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in listing.split(","))


HEADINGS: Mapping[str, tuple[str, ...]] = {
    "time": _names("time, t, flight time, elapsed time, zeit, temps, tiempo, tempo, tijd, czas, čas, время"),
    "altitude": _names(
        "altitude, altitude agl, altitude above ground, altitude above ground level, height agl, agl, height, alt, h,"
        "höhe, hoehe, flughöhe, altitud, altura, altitudine, hoogte, wysokość, výška, высота"
    ),
    "altitude_above_sea": _names(
        "altitude above sea level, altitude asl, altitude msl, altitude amsl, height asl, height msl, asl, msl, z"
    ),
    "airspeed": _names("freestream speed, free stream speed, true airspeed, airspeed, tas"),
    "speed": _names(
        "total velocity, velocity total,"
        "total speed, speed - velocity magnitude, velocity magnitude, speed, velocity, vel, v, gesamtgeschwindigkeit,"
        "geschwindigkeit, vitesse totale, vitesse, velocidad total, velocidad, velocidade total, velocidade,"
        "velocità totale, velocità, totale snelheid, snelheid, prędkość całkowita, полная скорость"
    ),
    "mach": _names(
        "mach number, mach, mach no, mach no., mach #, ma, machzahl, mach-zahl, nombre de mach, número de mach,"
        "numero di mach, machgetal, liczba macha, число маха"
    ),
    "vertical_speed": _names("vertical velocity, vertical speed, velocity z, vel-v, vz, vertikalgeschwindigkeit"),
    "lateral_speed": _names("lateral velocity, horizontal velocity, horizontal speed, velocity xy, vel-h"),
    "vx": ("vx",),
    "vy": ("vy",),
    "density": _names("air density, density, rho, luftdichte"),
    "speed_of_sound": _names("speed of sound, sound speed, schallgeschwindigkeit"),
    # A bare "temperature" or "pressure" may be a flight computer's own, or a motor's.
    "temperature": _names("air temperature, ambient temperature, lufttemperatur"),
    "pressure": _names("air pressure, ambient pressure, static pressure, atmospheric pressure, luftdruck"),
}
