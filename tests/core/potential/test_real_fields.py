import numpy as np
import pytest

from core.potential.fields import Profile
from core.potential.isosurface import isosurface
from core.potential.nfg import NfgSettings, nfg_section, nfg_volume
from core.potential.preparation import Preparation, prepare
from tests.core.formats.test_field_others import read

REAL_FIELDS = {
    "alps_dsaa/surfer-grid.grd": "volume",
    "canada_gxf/g2_101_104_49_52_2kba.gxf": "volume",
    "gabbs_grid/gabbs_dsrb.grd": "volume",
    "kalgoorlie_netcdf/Gravity_201x338.nc": "volume",
    "laguna_del_maule/LdM_grav_obs.grv": "volume",
    "nirano_xlsx/Volcan-1.xlsx": "volume",
    "osborne_magnetic/osborne-magnetic.csv.xz": "volume",
    "osborne_magnetic/osborne_line_5676.csv": "section",
    "southern_africa/southern-africa-gravity.csv": "volume",
    "weardale_profile/bott_bouguer.xg": "section",
    "wittichica_geosoft/Wittichica Creek Residual Total Field.grd": "volume",
}


@pytest.mark.parametrize("name", [each for each in REAL_FIELDS if not each.endswith((".xz", "gravity.csv"))])
def test_a_real_field_gives_a_section_or_an_isosurface(field_data, name):
    field = prepare(read(field_data / "gravity" / name).fields[0], Preparation(regional="trend")).residual
    if isinstance(field, Profile):
        np.testing.assert_allclose(np.nanmean(nfg_section(field, NfgSettings()).nfg, axis=1), 1, rtol=0.01)
    else:
        volume = nfg_volume(field, NfgSettings(), stride=2)
        assert (np.isnan(volume.nfg[-1]) == np.isnan(field.value[::2, ::2])).all()
        assert len(isosurface(volume, 2).triangles) > 100


def test_the_bushvelds_limbs_are_bouguer_highs_over_the_plateaus_low(field_data):
    (stations,) = read(field_data / "gravity/southern_africa/southern-africa-gravity.csv").fields
    anomaly = prepare(stations, Preparation(2670, (5e4, 7e5, 1e5, 5.5e5))).residual
    # Airy's root under a plateau of 1,100 m takes 2πGρh, about 120 mGal, away.
    assert -145 < np.nanmedian(anomaly.value) < -95
    assert np.nanmax(anomaly.value) > np.nanmedian(anomaly.value) + 60
