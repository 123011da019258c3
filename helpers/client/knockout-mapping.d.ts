declare module "knockout-mapping" {
  const mapping: { fromJS(data: object, options: object, target: object): unknown };
  export default mapping;
}
