"""Writes the ROOT files in this folder, with ROOT itself. The tests state the same formulae."""
import os
from array import array

import ROOT

os.chdir(os.path.dirname(os.path.abspath(__file__)))
ROOT.TH1.AddDirectory(False)
CODECS = {"zlib": 101, "lzma": 201, "lz4": 404, "zstd": 505}
samples = [((i * 7 % 13) / 2 - 1, i % 5 - 0.5, i % 3 + 0.25, 1 + i % 4 / 2) for i in range(60)]


def filled(histogram, arguments):
    for sample in samples:
        histogram.Fill(*arguments(*sample))
    return histogram


def histograms(file):
    edges = array("d", [0, 1, 2.5, 4])
    for kind in "CSILFD":
        filled(getattr(ROOT, f"TH1{kind}")(f"counts{kind}", "", 4, 0, 4), lambda x, y, z, w: [x]).Write()
    filled(ROOT.TH1D("weighted", "Mass;m [GeV]", 3, edges), lambda x, y, z, w: [x, w]).Write()
    filled(ROOT.TH2F("xy", "", 4, 0, 4, 2, 0, 3), lambda x, y, z, w: [x, y, w]).Write()
    filled(ROOT.TH3D("xyz", "", 4, 0, 4, 2, 0, 3, 3, 0, 1.5), lambda x, y, z, w: [x, y, z]).Write()
    filled(ROOT.TProfile("profile", "", 8, 0, 8), lambda x, y, z, w: [x, y]).Write()
    filled(ROOT.TProfile2D("profile2d", "", 4, 0, 4, 2, 0, 3), lambda x, y, z, w: [x, y, z, w]).Write()
    filled(ROOT.TProfile3D("profile3d", "", 1, 0, 4, 2, 0, 3, 1, 0, 2), lambda x, y, z, w: [x, y, z, w]).Write()

    cuts = ROOT.TH1D("cuts", "", 3, 0, 3)
    for k, (label, count) in enumerate([("all", 9), ("trigger", -4)], 1):
        cuts.GetXaxis().SetBinLabel(k, label)
        cuts.SetBinContent(k, count)
    attached = ROOT.TNamed("attached", "passed over")
    ROOT.SetOwnership(attached, False)
    cuts.GetListOfFunctions().Add(attached)
    cuts.Write()

    waiting = ROOT.TH1D("waiting", "", 4, 0, 4)
    waiting.SetBuffer(100)
    filled(waiting, lambda x, y, z, w: [x]).Write()
    ROOT.TNamed("note", "no histogram").Write()

    file.mkdir("run").mkdir("inner").cd()
    again = ROOT.TH1D("again", "", 1, 0, 1)
    for _ in range(3):
        again.Fill(0.5)
        again.Write()


with ROOT.TFile("root-histograms.root", "recreate", "", 0) as file:
    histograms(file)

with ROOT.TFile("root-codecs.root", "recreate") as file:
    for name, setting in CODECS.items():
        file.SetCompressionSettings(setting)
        filled(ROOT.TH1D(name, "", 400, 0, 4), lambda x, y, z, w: [x, w]).Write()
    # A record of more than 16 MiB is packed in several blocks.
    filled(ROOT.TH2F("large", "", 2100, 0, 4, 2100, 0, 3), lambda x, y, z, w: [x, y]).Write()
