"""Writes the ROOT files in this folder, with ROOT itself. The tests state the same formulae."""
import os
import tempfile
from array import array

import ROOT

here = os.path.dirname(os.path.abspath(__file__))
with tempfile.TemporaryDirectory() as scratch:
    os.chdir(scratch)
    ROOT.gInterpreter.GenerateDictionary("vector<vector<int> >", "vector")
    os.chdir(here)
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

ROOT.gInterpreter.Declare(r"""
struct Muon { float pt; int charge; double vertex[2]; std::string tag; };
struct Event {
  int run;
  Double32_t angle; //[-pi, pi, 16]
  Double32_t single;
  Float16_t coarse; //[0, 0, 8]
  int size;
  double* counted; //[size]
  std::string note;
  std::vector<short> hits;
  std::vector<Muon> muons;
};

void writeEvents(int entries, int basket, bool offsets, bool whole) {
  auto tree = new TTree("events", "");
  if (!offsets) {
    ROOT::TIOFeatures features;
    features.Set(ROOT::Experimental::EIOFeatures::kGenerateOffsetMap);
    tree->SetIOFeatures(features);
  }
  int n; float pt[3]; short grid[2][3]; double x; bool odd; unsigned char small; ULong64_t id; char name[9]; Float16_t step;
  struct { int n; float a[2]; short last; } record;
  std::vector<double> v; std::vector<std::vector<int>> vv; std::vector<std::string> words; std::string s;
  std::map<int, int> map;
  double counted[3];
  Event event;
  tree->Branch("n", &n, "n/I");
  tree->Branch("pt", pt, "pt[n]/F");
  tree->Branch("x", &x, "x/D");
  tree->Branch("name", name, "name/C");
  tree->Branch("v", &v);
  if (whole) {
    tree->Branch("grid", grid, "grid[2][3]/S");
    tree->Branch("odd", &odd, "odd/O");
    tree->Branch("small", &small, "small/b");
    tree->Branch("id", &id, "id/l");
    tree->Branch("step", &step, "step/f[0,256,10]");
    tree->Branch("record", &record, "k/I:a[2]/F:last/S");
    tree->Branch("vv", &vv);
    tree->Branch("words", &words);
    tree->Branch("s", &s);
    tree->Branch("map", &map, 32000, 0);
    tree->Branch("event.", &event);
  }
  tree->SetBasketSize("*", basket);
  for (int i = 0; i < entries; i++) {
    n = i % 4; x = i / 8.0; odd = i % 2; small = 255 - i % 3; id = (1ull << 63) + i; step = i;
    snprintf(name, 9, "e%d", i % 11);
    s = std::string(i % 50 == 0 ? 300 : i % 3, 's');
    record = {i, {i + 0.5f, i + 1.5f}, short(-i)};
    for (int k = 0; k < 6; k++) grid[k / 3][k % 3] = i + k;
    v.clear(); vv.clear(); words.clear();
    event = {i, i / 100.0, i / 4.0, -float(i), n, counted, s, {}, {}};
    for (int k = 0; k < n; k++) {
      pt[k] = counted[k] = i + k / 4.0;
      v.push_back(pt[k]);
      vv.push_back(std::vector<int>(k, i));
      words.push_back(std::string(k, 'w'));
      event.hits.push_back(k - i);
      event.muons.push_back({pt[k], k % 2 ? -1 : 1, {double(i), double(k)}, words[k]});
    }
    tree->Fill();
  }
  // Without flushing, the last baskets are saved inside the tree.
  if (whole) gDirectory->WriteTObject(tree);
  else tree->Write();
  delete tree;
}
""")

with ROOT.TFile("root-tree.root", "recreate") as file:
    filled(ROOT.TH1D("counts", "", 4, 0, 4), lambda x, y, z, w: [x]).Write()
    file.mkdir("analysis").cd()
    ROOT.writeEvents(200, 1000, True, True)

with ROOT.TFile("root-trees.root", "recreate") as file:
    for name, setting in CODECS.items():
        file.SetCompressionSettings(setting)
        file.mkdir(name).cd()
        ROOT.writeEvents(200, 1500, name != "lzma", False)
    file.cd()
    ntuple = ROOT.TNtuple("ntuple", "", "a:b")
    for i in range(5):
        ntuple.Fill(i, -i)
    ntuple.Write()
    del ntuple

# Nothing is compressed here, so that the fuzzer's changes reach the parsers.
with ROOT.TFile("root-plain-tree.root", "recreate", "", 0) as file:
    ROOT.writeEvents(6, 150, True, True)

ROOT.RDataFrame(3).Define("v", "ROOT::RVecF(rdfentry_, 1.5)").Snapshot("events", "root-frame.root")
options = ROOT.RDF.RSnapshotOptions()
options.fMode = "update"
options.fOutputFormat = ROOT.RDF.ESnapshotOutputFormat.kRNTuple
ROOT.RDataFrame(3).Define("a", "1").Snapshot("modern", "root-frame.root", "", options)
