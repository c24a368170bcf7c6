#minimize { T : begin(end,T) }.
