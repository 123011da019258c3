declare module "knockout-mapping" {
  const mapping: {
    fromJS(data: object, options: object, target: object): unknown;
    defaultOptions(): { ignore?: string[] };
  };
  export default mapping;
}
