/** Passport's way to type `req.user`. */
declare namespace Express {
  interface User {
    id: number;
  }
}
