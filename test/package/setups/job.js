/** Uses each entry that a browser has, and the code that loads late or is compiled from its own text. */
export async function job(
  { histogram, fillPath, formats, openDataset, openDataArray, toBytes, fit, pdf, plot },
  source,
) {
  const ocean = await openDataset(source);
  const sst = ocean.get("sst");
  const weights = ocean
    .get("lat")
    .mul(Math.PI / 180)
    .cos();
  const h = histogram(sst, { bins: 72, range: [-3, 33], dims: ["lat", "lon"], weights });
  const kept = [];
  for (const format of ["arrow", "parquet", "netcdf", "netcdf3"])
    kept.push((await openDataArray(await toBytes(h, { format }))).equals(h));
  const warm = sst
    .where(sst.gt(20))
    .isel({ lat: [45, 40] })
    .floor();
  return {
    path: fillPath(),
    median: h.hist.median().values[0].toFixed(2),
    kept,
    formats: formats().length,
    reduced: [warm.sum().item(), warm.transpose().max().item()],
    mean: fit([1, 2, 6], pdf.gauss("mu", "sigma")).values.get("mu").item().toFixed(2),
    // Only its texts: on a coarse screen, Observable Plot moves everything by half a pixel.
    picture: (await plot(h.hist.median())).replace(/<.*?>/g, ""),
  };
}
