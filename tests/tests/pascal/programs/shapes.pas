PROGRAM Shapes(input, output, store);
(* Keeps shapes in a list, and copies them to a file. *)
CONST Pi = 3.14159; Low = -1;
TYPE
  Kind = (Circle, Box, Nothing);
  Link = ^Shape;
  Shape = PACKED RECORD
    name: PACKED ARRAY [1..8] OF char;
    next: Link;
    CASE form: Kind OF
      Circle: (radius: real);
      Box: (sides: ARRAY [Low..+1, boolean] OF real; CASE boolean OF true, false: ());
      Nothing: ();
  END;
VAR first, at: Link; store: FILE OF Shape;

FUNCTION Area(s: Link): real;
BEGIN
  WITH s^ DO
    CASE form OF
      Circle: Area := Pi * sqr(radius);
      Box: Area := sides[0, true] * s^.sides[Low][NOT true];
      Nothing: Area := 0;
    END
END;

BEGIN
  first := NIL;
  WHILE NOT eof(input) DO
  BEGIN
    new(at, Circle);
    readln(input, at^.name[1], at^.radius);
    at^.next := first; first := at;
  END;
  rewrite(store);
  WHILE at <> NIL DO
  BEGIN
    IF Area(at) >= 1 THEN
      IF at^.next = NIL THEN writeln(at^.name, Area(at):8:1) ELSE
    ELSE store^ := at^;
    put(store);
    at := at^.next
  END
END.
