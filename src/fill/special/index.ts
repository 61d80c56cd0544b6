export { useSpecialLocators } from "./locators.js";
export { fillMoments } from "./moments.js";
