declare module "jstat" {
  const jStat: {
    /** The inverse of the regularised incomplete beta function. */
    ibetainv(p: number, a: number, b: number): number;
    erfcinv(p: number): number;
  };
  export default jStat;
}
