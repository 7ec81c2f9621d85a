import random
import string

import pytest

from shipmodel.errors import InputError
from shipmodel.operation.ports import listed_ports, port_meant, ports_matching

# Name, code and position to a tenth of a degree: the largest ports, and those that rules turn on
KNOWN = """
Shanghai CNSHA 31.3 121.6; Singapore SGSIN 1.3 103.8; Ningbo-Zhoushan CNNGB 29.9 121.9
Shenzhen CNSZX 22.5 113.9; Qingdao CNTAO 36.1 120.3; Guangzhou CNCAN 23.1 113.4
Busan KRPUS 35.1 129.0; Tianjin CNTSN 39.0 117.7; Jebel Ali AEJEA 25.0 55.1
Hong Kong HKHKG 22.3 114.2; Port Klang MYPKG 3.0 101.4; Rotterdam NLRTM 51.9 4.4
Antwerp BEANR 51.3 4.3; Xiamen CNXMN 24.5 118.1; Tanjung Pelepas MYTPP 1.4 103.5
Los Angeles USLAX 33.7 -118.3; Long Beach USLGB 33.8 -118.2; Kaohsiung TWKHH 22.6 120.3
Laem Chabang THLCH 13.1 100.9; New York USNYC 40.7 -74.0; Hamburg DEHAM 53.5 10.0
Ho Chi Minh City VNSGN 10.8 106.7; Tanger Med MAPTM 35.9 -5.5; Mundra INMUN 22.7 69.7
Jakarta IDJKT -6.1 106.9; Colombo LKCMB 6.9 79.8; Nhava Sheva INNSA 18.9 72.9
Hai Phong VNHPH 20.9 106.7; Savannah USSAV 32.1 -81.1; Manila PHMNL 14.6 121.0
Valencia, Spain ESVLC 39.4 -0.3; Piraeus GRPIR 37.9 23.6; Algeciras ESALG 36.1 -5.4
Santos BRSSZ -24.0 -46.3; Jeddah SAJED 21.5 39.2; Bremerhaven DEBRV 53.6 8.5
Salalah OMSLL 16.9 54.0; Dalian CNDLC 38.9 121.7; Rizhao CNRZH 35.4 119.5
Lianyungang CNLYG 34.7 119.4; Yingkou CNYIK 40.7 122.2; Yantai CNYNT 37.6 121.4
Tokyo JPTYO 35.6 139.8; Yokohama JPYOK 35.4 139.7; Kobe JPUKB 34.7 135.2
Nagoya JPNGO 35.1 136.9; Osaka JPOSA 34.6 135.4; Chiba JPCHB 35.6 140.1
Colon PAONX 9.4 -79.9; Balboa PABLB 9.0 -79.6; Houston USHOU 29.7 -95.2
Port Said EGPSD 31.3 32.3; East Port Said EGPSE 31.2 32.4; Surabaya IDSUB -7.2 112.7
Vancouver CAVAN 49.3 -123.1; Barcelona ESBCN 41.3 2.2; Felixstowe GBFXT 52.0 1.3
Gioia Tauro ITGIT 38.4 15.9; Incheon KRINC 37.5 126.6; Gwangyang KRKAN 34.9 127.7
Ulsan KRUSN 35.5 129.4; Chittagong BDCGP 22.3 91.8; Melbourne AUMEL -37.8 144.9
Sydney AUSYD -33.9 151.2; Le Havre FRLEH 49.5 0.1; Marsaxlokk MTMAR 35.8 14.5
Genoa ITGOA 44.4 8.9; Gdańsk PLGDN 54.4 18.7; Ambarli TRAMR 41.0 28.7; Mersin TRMER 36.8 34.6
Durban ZADUR -29.9 31.0; Callao PECLL -12.0 -77.1; Seattle USSEA 47.6 -122.3
Norfolk USORF 36.9 -76.3; Charleston USCHS 32.8 -79.9; Oakland USOAK 37.8 -122.3
Dammam SADMM 26.5 50.2; Karachi PKKHI 24.8 67.0; Lomé TGLFW 6.1 1.3; Sines PTSIE 37.9 -8.9
Port Hedland AUPHE -20.3 118.6; Dampier AUDAM -20.7 116.7; Hay Point AUHPT -21.3 149.3
Newcastle, AU AUNTL -32.9 151.8; Tubarão BRTUB -20.3 -40.2; Ponta da Madeira BRPMA -2.6 -44.4
Richards Bay ZARCB -28.8 32.1; Saldanha ZASDB -33.0 18.0; Ras Tanura SARTA 26.6 50.2
Fujairah AEFJR 25.2 56.4; Ras Laffan QARLF 25.9 51.6; Corpus Christi USCRP 27.8 -97.4
New Orleans USMSY 29.9 -90.1; Tangshan CNTGS 39.2 119.0; Qinhuangdao CNSHP 39.9 119.6
Paradip INPRT 20.3 86.7; Novorossiysk RUNVS 44.7 37.8; Amsterdam NLAMS 52.4 4.8
Marseille FRMRS 43.3 5.3; Immingham GBIMM 53.6 -0.2; London GBLON 51.5 0.0
Dover GBDVR 51.1 1.3; Calais FRCQF 51.0 1.9; Gothenburg SEGOT 57.7 11.9; Oslo NOOSL 59.9 10.7
Helsinki FIHEL 60.2 25.0; Tallinn EETLL 59.4 24.8; Stockholm SESTO 59.3 18.1
Luleå SELLA 65.6 22.2; Southampton GBSOU 50.9 -1.4; Bergen NOBGO 60.4 5.3
Trieste ITTRS 45.6 13.8; Haifa ILHFA 32.8 35.0; Montreal CAMTR 45.5 -73.5
Honolulu USHNL 21.3 -157.9; San Juan PRSJU 18.5 -66.1; Narvik NONVK 68.4 17.4
Liverpool GBLIV 53.4 -3.0; Bristol GBBRS 51.5 -2.7; Brest FRBES 48.4 -4.5
Dublin IEDUB 53.3 -6.2; Cádiz ESCAD 36.5 -6.3; Istanbul TRIST 41.0 29.0
Freeport (Bahamas) BSFPO 26.5 -78.8; Havana CUHAV 23.1 -82.3; Ensenada MXESE 31.9 -116.6
Murmansk RUMMK 69.0 33.1; Las Palmas ESLPA 28.1 -15.4; Ponta Delgada PTPDL 37.7 -25.7
Funchal PTFNC 32.6 -16.9; Pointe-à-Pitre GPPTP 16.2 -61.5; Fort-de-France MQFDF 14.6 -61.1
Réunion RELPT -20.9 55.3; Belfast GBBEL 54.6 -5.9; Huelva ESHUV 37.2 -6.9
"""


def test_the_main_ports_have_their_code_and_position():
    for entry in KNOWN.strip().replace("\n", "; ").split("; "):
        name, code, lat, lon = entry.rsplit(" ", 3)
        port = port_meant(name)
        assert port.code == code
        assert (port.lat, port.lon) == pytest.approx((float(lat), float(lon)), abs=0.2), name
        assert ports_matching(code) == [port]


@pytest.mark.parametrize(
    "text",
    ["se got", " SEGOT ", "GÖTEBORG", "goteborg", "Port of Gothenburg", "Gothenburg, SE"],
)
def test_a_port_is_found_however_it_is_typed(text):
    assert port_meant(text).label == "Gothenburg, Sweden (SEGOT)"


def test_a_label_finds_its_own_port_and_no_other():
    ports = {port for own in listed_ports() for port in _meant(own.code)}
    assert len(ports) > 3000
    assert all(ports_matching(port.label) == [port] for port in ports)
    assert len({port.code for port in ports}) == len(ports)


def _meant(text):
    try:
        return [port_meant(text)]
    except InputError:
        return []


def test_an_ambiguous_name_gives_a_choice():
    assert {port.code for port in ports_matching("Portland, US")} == {"USPDX", "USPWM"}
    assert port_meant("Portland, Oregon").lon == pytest.approx(-122.7, abs=0.2)
    assert port_meant("Portland, UK").code == "GBPTL"
    with pytest.raises(InputError, match=r"Colombia \(COCTG\) or Cartagena, Spain \(ESCAR\)"):
        port_meant("Cartagena")


@pytest.mark.parametrize(("text", "code"), [("Roterdam", "NLRTM"), ("Gothen", "SEGOT")])
def test_a_near_spelling_is_offered_and_never_taken(text, code):
    assert ports_matching(text)[0].code == code
    with pytest.raises(InputError, match=f"Did you mean .*{code}"):
        port_meant(text)


@pytest.mark.parametrize("text", ["", " ", "?", "Denver", "Madrid", "x" * 10_000])
def test_what_is_no_sea_port_is_refused_in_one_line(text):
    with pytest.raises(InputError, match=r"UN/LOCODE|Did you mean") as refusal:
        port_meant(text)
    assert len(str(refusal.value)) < 400


def test_any_text_gives_a_few_different_ports():
    draw = random.Random(1)
    for _ in range(100):
        text = "".join(draw.choices(string.printable + "åøß港\0", k=draw.randrange(12)))
        ports = ports_matching(text)
        assert len(set(ports)) == len(ports) <= 10
