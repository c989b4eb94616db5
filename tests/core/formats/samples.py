"""A small file of each format. The MT files all hold Z and TIPPER at 10 s; the grids all hold VALUES."""

import gzip
import io
import struct
import zlib

import numpy as np
from openpyxl import Workbook

from core.formats.grids.geotiff import write_geotiff
from core.formats.grids.surfer import write_surfer_ascii
from core.potential.fields import Grid
from tests.builders import edi_text

Z = np.array([[0.5 + 0.25j, 4 + 3j], [-6 - 5j, -1 + 0.5j]])
TIPPER = np.array([0.25 - 0.125j, -0.5 + 0.0625j])
ELEMENTS = list(zip(("XX", "XY", "YX", "YY"), Z.ravel(), strict=True))
VALUES = np.array([[1.5, 2, 3, np.nan], [5, 6, -7, 8], [9, 10, 11, 12]])
GRID = Grid("grid", 500_000 + 100.0 * np.arange(4), 4_000_000 + 50.0 * np.arange(3), VALUES, "mGal", (), "EPSG:32611")


def measured_along(hx, hy, ex, ey):
    """What sensors at these azimuths record, where Z and TIPPER are for x at `hx`."""
    coils, dipoles = (
        np.array([[np.cos(a), np.sin(a)] for a in np.radians(np.subtract(each, hx))]) for each in ((hx, hy), (ex, ey))
    )
    return dipoles @ Z @ np.linalg.inv(coils), TIPPER @ np.linalg.inv(coils)


def z_file_text(azimuths=(0, 90, 0, 90)):
    z, tipper = measured_along(*azimuths)
    channels = zip((*azimuths[:2], 0, *azimuths[2:]), ("Hx", "Hy", "Hz", "Ex", "Ey"), strict=True)
    rows = ["".join(f"{each.real:16.8E}{each.imag:16.8E}" for each in row) for row in (tipper, *z)]
    return (
        " TRANSFER FUNCTIONS IN MEASUREMENT COORDINATES\nstation    :S 1\ncoordinate 40.5 249.5 declination 0.00\n"
        "number of channels 5 number of frequencies 1\n orientations and tilts of each channel\n"
        + "".join(f"  {i} {azimuth:.2f} 0.00 S1 {kind}\n" for i, (azimuth, kind) in enumerate(channels, 1))
        + "period : 10.0 decimation level 1\nnumber of data point 9 sampling freq. 1 Hz\n Transfer Functions\n"
        + "\n".join(rows)
        + "\n Inverse Coherent Signal Power Matrix\n 1.0E+00 0.0E+00\n 0.0E+00 0.0E+00 1.0E+00 0.0E+00\n"
        + " Residual Covariance\n 1.0E-04 0.0E+00\n 0.0E+00 0.0E+00 1.0E-02 0.0E+00\n"
        + " 0.0E+00 0.0E+00 0.0E+00 0.0E+00 1.0E-02 0.0E+00\n"
    )


def xml_text(azimuths=None, sign="+", units="[mV/km]/[nT]"):
    z, tipper = measured_along(*(azimuths or (0, 90, 0, 90)))
    frame = "<Orientation>sitelayout" if azimuths else '<Orientation angle_to_geographic_north="0">orthogonal'
    sensors = "".join(
        f'<Sensor name="{name}" orientation="{angle}"/>'
        for name, angle in zip(("Hx", "Hy", "Ex", "Ey"), azimuths or (), strict=False)
    )
    values = "".join(
        f'<value name="Z{key}">{each.real} {each.imag}</value>\n'
        for (key, _), each in zip(ELEMENTS, z.ravel(), strict=True)
    )
    variances = "".join(f'<value name="Z{key}">0.01</value>' for key, _ in ELEMENTS)
    tippers = "".join(
        f'<value output="Hz" input="H{key}">{each.real} {each.imag}</value>'
        for key, each in zip("xy", tipper, strict=True)
    )
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<EM_TF><Citation>Earth & Space</Citation><ProcessingInfo><RemoteInfo><Site><Id>FAR</Id></Site></RemoteInfo>
<SignConvention>exp({sign} i\\omega t)</SignConvention></ProcessingInfo>
<Site><Id>S 1</Id><Location><Latitude>40.5</Latitude><Longitude>-110.5</Longitude></Location>
{frame}</Orientation></Site>
<SiteLayout><Channels>{sensors}</Channels></SiteLayout><Data count="1"><Period value="10" units="secs">
<Z units="{units}">{values}</Z><Z.VAR>{variances}</Z.VAR><T>{tippers}</T></Period></Data></EM_TF>
"""


def j_text(label="field units", scale=1.0, kinds="ZT"):
    text = "# a comment\n>LATITUDE = 40.5\n>LONGITUDE = -110.5\n>AZIMUTH = 0.0\nS 1\n"
    for key, z in ELEMENTS:
        rho, phase = 2 * abs(z) ** 2, np.angle(z, deg=True)
        spread = 2 * rho * 0.1 / abs(z)
        text += (
            f"Z{key} {label}\n2\n -0.1 {z.real * scale} {z.imag * scale} {0.1 * scale} 1\n -999 -999 -999 -999 -999\n"
            * ("Z" in kinds)
        )
        text += f"R{key}\n1\n 10 {rho} {phase} {rho + spread} {rho - spread} {phase + 2} {phase - 2} 1 1\n" * (
            "R" in kinds
        )
    return text + "".join(
        f"TZ{key}\n1\n 10 {each.real} {each.imag} 0.01 1\n" for key, each in zip("XY", TIPPER, strict=True)
    )


def mtedit_text():
    text = "$MTEdit:Version=3\n$Rx.GdpStn= S 1\n$GPS.Lat=40.5\n$GPS.Lon=-110.5\nSkp,Freq, Z.mag, Z.phz, ARes.%err\n"
    for name, value in [*(("Z" + key.lower(), z) for key, z in ELEMENTS), *zip(("Tzx", "Tzy"), TIPPER, strict=True)]:
        text += f"$Rx.Cmp = {name}\n2, 0.1, {abs(value)}, {1000 * np.angle(value)}, {20 / abs(value)}\n"
    return text


def modem_text(sign="+", units="[mV/km]/[nT]", scale=1.0):
    def block(kind, block_units, rows, factor, reference=""):
        head = f"# data\n# columns\n> {kind}\n> exp({sign}i\\omega t)\n> {block_units}\n> 0.00\n> 40.5 -110.5\n> 1 1\n"
        flip = -1 if sign == "-" else 1
        site = f"1.0E+01 S1 40.5 -110.5 0.0 0.0 0.0 {reference}"
        return head + "".join(
            f"{site}{key} {factor * z.real:.8E} {flip * factor * z.imag:.8E} {factor * 0.1:.8E}\n" for key, z in rows
        )

    return (
        block("Full_Impedance", units, [("Z" + key, z) for key, z in ELEMENTS], scale)
        + block("Full_Vertical_Components", "[]", zip(("TX", "TY"), TIPPER, strict=True), 1)
        + block("Full_Interstation_TF", "[]", [("MYY", 1.25 + 0.5j)], 1, "BASE 41.0 -110.0 9.0 9.0 0.0 ")
    )


def tem_fast_text(name="T1", turns=1):
    """Late-time voltages of a 25 m coincident loop on 20 ohm-m."""
    time = np.geomspace(2e-5, 2e-3, 16)
    voltage = 625**2 * turns * (4e-7 * np.pi) ** 2.5 / (20 * np.pi**1.5 * 20**1.5 * time**2.5)
    return (
        f"TEM-FAST 48 HPC/S2  Date:\tFri Oct 12\n#Set\t {name}\nTime-Range\t 1\tStacks\t 11\t I=1.0 A\n"
        f"T-LOOP (m)\t 25.000\t R-LOOP (m)\t 25.000\tTURN=\t {turns}\nLocation:x=\t+0.000\t y=\t+0.000\t z=\t+0.00\n"
        "Channel\tTime\tE/I[V/A]\tErr[V/A]\tRes[Ohm-m]\n"
        + "".join(
            f"{i}\t{1e6 * t:.4f}\t{v:.5e}\t{v / 50:.3e}\t20.00\n"
            for i, (t, v) in enumerate(zip(time, voltage, strict=True))
        )
    )


TEMAVG = """\\ TEMAVG 7.77
$ TEM: Array=In Loop (Central Loop)
$ TEM: TXramp= 45.0 us
$ TEM: TXdx= 100.0 m
$ TEM: TXdy= 50.0 m
$ TEM: TXarea=10000 m^2
$ TEM: RXarea= 2000 m^2
skp Tx Station Freq Cmp Amps Win Time Magnitude %Mag
\\-++---+
 2 1. 100. 16 Hz 10.00 1 .05832 8.0000e+4 5.0
 0 1. 100. 16 Hz 10.00 2 0.1194 -4.000e+2 0.0
 2 1. 100. 16 Hx 10.00 1 .05832 1.0000e+1 0.0
 2 1. 120. 16 Hz 10.00 1 .05832 1.2000e+4 0.0
"""
XYZ = (
    "/DUMMY\n/ -99\n/ X Y ALT P1\n/=== === === ===\nLine 10.1\n"
    + "1000.0 5000 30 *\n1010.0 5000 -99 2.5\nTie 900\n1000.0 5400 31 -3.5\n"
)
DFN = """DEFN ST=RECD,RT=COMM;RT:A4;COMMENTS:A76
DEFN 1 ST=RECD,RT=;LINE:I5
DEFN 2 ST=RECD,RT=;EASTING:F8.1:UNIT=m;NORTHING:F9.1:UNIT=m,Northing, zone 52
DEFN 3 ST=RECD,RT=;CON:2F6.1:NULL=-999.9;END DEFN
"""
DAT = "COMM a remark\n30010458000.86199045.8  14.5-999.9\n30020 458001.25 6199046.75 12345.625 7\n"
UBC = "3 ! stations\n\n1000 2000 50 -1.5 0.05\n1500 2000 55 2.5 0.05\n1000 2600 60 0.5 0.05\n"


def words(values, blank):
    return " ".join(f"{each:g}" for each in np.nan_to_num(values, nan=blank).ravel()) + "\n"


def esri_text(origin="xllcorner 499950\nyllcorner 3999975"):
    return f"ncols 4\nNROWS 3\n{origin}\ndx 100\ndy 50\nNODATA_value -32768\n{words(VALUES[::-1], -32768)}"


def gxf_text(sense=1):
    rows = {
        1: VALUES,
        -1: VALUES.T,
        2: VALUES[::-1].T,
        -2: VALUES[::-1],
        3: VALUES[::-1, ::-1],
        -3: VALUES[::-1, ::-1].T,
        4: VALUES[:, ::-1].T,
        -4: VALUES[:, ::-1],
    }[sense]
    steps = (100, 50) if rows.shape == VALUES.shape else (50, 100)
    keys = {"POINTS": rows.shape[1], "ROWS": len(rows), "PTSEPARATION": steps[0], "RWSEPARATION": steps[1]}
    keys |= {"XORIGIN": 500000, "YORIGIN": 4000000, "SENSE": sense, "TRANSFORM": "0.5 1", "DUMMY": -999}
    return "".join(f"#{key}\n{value}\n" for key, value in keys.items()) + "#GRID\n" + words(2 * (rows - 1), -999)


def surfer_6():
    return (
        struct.pack("<4s2h6d", b"DSBB", 4, 3, 5e5, 500_300, 4e6, 4_000_100, -7, 12)
        + np.nan_to_num(VALUES, nan=1.70141e38).astype("<f4").tobytes()
    )


def surfer_7():
    head = struct.pack("<4s2i4si2i8d", b"DSRB", 4, 2, b"GRID", 72, 3, 4, 5e5, 4e6, 100, 50, -7, 12, 0, -1e9)
    return head + struct.pack("<4si", b"DATA", 96) + np.nan_to_num(VALUES, nan=-1e9).astype("<f8").tobytes()


def geosoft(compressed=False, order=1, rotation=0.0):
    """Sixteen-bit values, scaled."""
    rows, steps = (VALUES, (100, 50)) if order == 1 else (VALUES.T, (50, 100))
    body = np.nan_to_num(4 * (rows - 10), nan=-32767).astype("<i2").tobytes()
    head = struct.pack("<5i7d", 2 + 1024 * compressed, 1, *rows.shape[::-1], order, *steps, 5e5, 4e6, rotation, 10, 4)
    block = bytes(16) + zlib.compress(body)
    return head.ljust(512, b"\0") + (struct.pack("<4iqi", 0, 2, 1, 3, 540, len(block)) + block if compressed else body)


def netcdf(kind="NETCDF3_CLASSIC", names=("x", "y"), axes=(GRID.easting_m / 1e3, GRID.northing_m / 1e3), units="km"):
    """Sixteen-bit values, scaled, stored easting first and with northing descending."""
    from netCDF4 import Dataset

    file = Dataset("sample", "w", format=kind, memory=0)
    for name, axis in zip(names, (axes[0], axes[1][::-1]), strict=True):
        file.createDimension(name, len(axis))
        file.createVariable(name, "f8", (name,))[:] = axis
        file[name].units = units
    value = file.createVariable("gravity", "i2", names, fill_value=-32768)
    value.scale_factor, value.units = 0.5, "mGal"
    value[:] = np.ma.masked_array(np.nan_to_num(VALUES), np.isnan(VALUES))[::-1].T
    return bytes(file.close())


def workbook(rows):
    book, buffer = Workbook(), io.BytesIO()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Data")
    for row in rows:
        sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


def every_format():
    texts = {
        "edi": edi_text(), "z": z_file_text(), "xml": xml_text(), "j": j_text(kinds="ZRT"), "mtedit": mtedit_text(),
        "modem": modem_text(), "tem-fast": tem_fast_text(), "temavg": TEMAVG, "xyz": XYZ, "gdf2": DAT, "ubc": UBC,
        "esri": esri_text(), "gxf": gxf_text(),
        "usf": "//USF: x\n//EPSG: 32611\n/ARRAY: CENTRAL LOOP\n/LOOP_SIZE: 40,40\n/LOCATION: 5e5, 4e6, 1\n"
        "/VOLTAGE_UNITS: V/AM2\n/POINTS: 2\n/END\nTIME, VOLTAGE\n1e-5, 8e-4\n1e-4, 6e-6\n/END\n",
        "mt table": "station,lat,lon,period_s,zxy_re,zxy_im\nA,1,2,10,3,4\nA,1,2,20,2,3\n",
        "tem table": "station,loop_side_m,ramp_s,time_s,voltage\nA,50,0,1e-4,3e-6\nA,50,0,2e-4,1e-6\n",
        "points": "lon,lat,value\n10.1,45.2,1\n10.2,45.2,2\n10.1,45.3,3\n",
    }  # fmt: skip
    return {name: text.encode() for name, text in texts.items()} | {
        "surfer": write_surfer_ascii(GRID),
        "surfer 6": surfer_6(),
        "surfer 7": surfer_7(),
        "geosoft": geosoft(),
        "geosoft compressed": geosoft(compressed=True),
        "geotiff": write_geotiff(GRID),
        "netcdf": netcdf(),
        "netcdf 4": netcdf("NETCDF4"),
        "xlsx": workbook([["distance_m", "value"], [0, 1.5], [10, 2.5]]),
        "gzip": gzip.compress(UBC.encode(), mtime=0),
    }
