broken(G) :+ gate(G,_,_,_).
